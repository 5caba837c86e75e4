# DEAP's own tournament, as in its tutorial.
_target_: deap.tools.selTournament
_partial_: true
tournsize: 3
