# Figure 2 of the paper: cheaper is likelier.
_target_: evo.selection.roulette
_partial_: true
