"""The decoders, which turn the paper's strings into plans and costs.

It imports `evo.paper.chromosome`, and none of the operators.
"""
