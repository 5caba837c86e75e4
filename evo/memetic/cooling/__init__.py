"""Long annealing of routes and lots in turn, with the pooled program. It works at any size.

It imports `search` and what is below it.
"""
