"""The linear programs that set the quantities of a layout, and their updates after a move.

It imports `simplex` and `data`.
"""
