"""`python -m experiments.rerun`: repeat a run from what it stored, and say what came out differently.

It may import `sweeps` and all below it.
"""
