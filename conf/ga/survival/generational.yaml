# Each child takes the place of one parent, as in DEAP's eaSimple.
_target_: evo.selection.replace_parents
_partial_: true
