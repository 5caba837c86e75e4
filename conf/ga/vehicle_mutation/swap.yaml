# The paper's: two centers change places in one vehicle's row.
_target_: evo.paper.mutation.swap_centers
_partial_: true
