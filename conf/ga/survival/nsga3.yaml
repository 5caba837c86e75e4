# For several objectives: by non-dominated sorting, and then by evenly spread reference directions.
_target_: deap.tools.selNSGA3
_partial_: true
nd: standard
