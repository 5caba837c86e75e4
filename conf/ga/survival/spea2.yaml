# For several objectives: by the strength of the individuals that dominate, and then by density.
_target_: deap.tools.selSPEA2
_partial_: true
