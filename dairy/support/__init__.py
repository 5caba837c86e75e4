"""Tools that know nothing of dairies: compilation with Numba, and range checks.

It imports `errors` alone.
"""
