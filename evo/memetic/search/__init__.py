"""Local search on one layout: its state, simulated annealing, and the calls of the router.

It imports every other subpackage of `memetic` but `cooling` and `genetic`.
"""
