# Section 5.1.6 of the paper: at random.
_target_: evo.selection.uniform
_partial_: true
