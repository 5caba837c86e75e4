"""Tools that know nothing of dairies: compilation with Numba, atomic writes and range checks.

It imports `errors` alone.
"""
