"""Branch and price over routes: the master problem, pricing, branching and the tree.

It imports `model` and `core`.
"""
