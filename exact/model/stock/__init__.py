"""The stock in the MILP: by day made at the plant, and by day delivered at the centers.

It may import `exact.core` and `exact.model.parts`.
"""
