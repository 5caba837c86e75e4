# The cheapest children, with which the `elite` cheapest parents compete.
_target_: evo.selection.keep_best_children
_partial_: true
elite: 0
