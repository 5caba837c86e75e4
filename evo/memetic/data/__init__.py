"""What the steps work on: layouts, genomes, the instance's tables and the parameters.

It imports nothing else of `memetic`.
"""
