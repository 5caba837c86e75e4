# A stretch of each row is reversed.
_target_: deap.tools.mutInversion
_partial_: true
