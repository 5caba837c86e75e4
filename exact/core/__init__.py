"""What all methods share: preprocessing, scaling, the matrix for HiGHS and the incumbent.

It imports no method.
"""
