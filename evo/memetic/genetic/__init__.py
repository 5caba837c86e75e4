"""The generations: the first plan, the order of the coolings, crossover, mutation and survival.

It may import every other subpackage of `memetic`.
"""
