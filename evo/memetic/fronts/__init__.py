"""The search for a front: subproblems under prices and caps, which share their layouts in one archive.

It imports `genetic` and what is below it.
"""
