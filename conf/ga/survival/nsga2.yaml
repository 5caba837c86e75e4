# For several objectives: by non-dominated sorting, and then by crowding distance.
_target_: deap.tools.selNSGA2
_partial_: true
