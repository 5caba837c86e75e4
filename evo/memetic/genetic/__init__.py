"""The genetic operators: construction, crossover, mutation and survival.

It may import every other subpackage of `memetic`.
"""
