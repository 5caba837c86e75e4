# The paper's: the cheapest of parents and children.
_target_: evo.selection.keep_best
_partial_: true
