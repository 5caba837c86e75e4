"""The kernels of the paper's two greedy decoders: make lots, load routes, and trim the lots back.

It imports only the genes of `evo.paper.chromosome`.
"""
