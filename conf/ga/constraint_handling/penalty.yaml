# A static penalty. At a weight of 1, missing a limit by 1% counts like 1% more cost.
_target_: evo.constraint_handling.penalty
_partial_: true
weight: 1.0
