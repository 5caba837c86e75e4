"""The vehicles' side of the MILP: trips as flows on arcs, their times, and their valid inequalities.

It may import `exact.core` and `exact.model.parts`.
"""
