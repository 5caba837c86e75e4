"""The linear program that sets the quantities of a layout, and its updates after a move.

It imports `simplex` and `data`.
"""
