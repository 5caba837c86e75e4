"""Moves of stops, trips and visits in the draft, which the linear program judges exactly.

A vehicle's route is a list of places, in which 0 is a return to the plant between two trips. A move may
break a rule, and is then refused. It imports `data`.
"""
