"""Operators on lots: small moves and their estimate, lot sizing and the assignment of lots to lines.

It imports `quantities`, `simplex` and `data`.
"""
