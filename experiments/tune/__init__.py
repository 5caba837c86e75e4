"""`python -m experiments.tune`: search for GA settings with Optuna, and test them on other instances.

It may import `sweeps`, the statistics of `comparison`, and all below them.
"""
