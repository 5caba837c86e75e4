"""Matheuristics that give the reference its plans: relax and fix, fix and optimise, and insertion.

It imports `model` and `core`.
"""
