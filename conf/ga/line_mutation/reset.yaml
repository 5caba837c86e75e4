# Each gene may become any family.
_target_: deap.tools.mutUniformInt
_partial_: true
indpb: 0.05
