"""`python -m experiments.plan`: the planner's commands `solve`, `what-if`, `check`, `convert` and `roll`.

`planning.make_plan` is a planner's run as a function, from a `request.Request` to a result. It reads the
files in `problem`, and prints and writes nothing. `solving` is the command round it.
"""
