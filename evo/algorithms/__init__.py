"""DEAP's own algorithms on the paper's strings: a standard toolbox, and the variants built on it.

It imports `evo.paper` and the engine's parts.
"""
