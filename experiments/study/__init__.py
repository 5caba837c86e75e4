"""`python -m experiments.study`: vary one value, run every cell, and write tables and figures.

It may import `sweeps` and all below it.
"""
