"""Dantzig-Wolfe decomposition of production by days, also known as period decomposition.

A linear relaxation fills fractions of lines. Here it must mix whole days of production, which a small search
tree finds at the prices of the goods. It knows no rule but by the rows that it is given, and imports `core`.
"""
