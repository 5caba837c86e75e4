"""The arrays that the kernels work on: layouts, genomes and the instance's tables.

It imports nothing else of `memetic`.
"""
