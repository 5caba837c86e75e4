"""The router: annealing by ruin and recreate, for drops of known size and with no linear program.

A tour is one truck's day, of one or more trips. Each operator has a module, and `annealing` draws them.
It imports `data`.
"""
