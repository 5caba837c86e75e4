"""The two strings of Javadi et al. (2024), their operators and decoders, and the paper's GA on them.

It imports the engine's parts and `evo.deap_style`, and neither `evo.memetic` nor `evo.algorithms`.
"""
