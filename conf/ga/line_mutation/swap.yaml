# The paper's: two different families change places between two lines.
_target_: evo.paper.mutation.swap_families
_partial_: true
