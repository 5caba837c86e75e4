"""`python -m experiments.plan`: the planner's commands `solve`, `check`, `convert` and `roll`."""
