"""Benders decomposition into a production master and one routing subproblem a day.

It imports `branch_price`, `model` and `core`.
"""
