"""Matheuristics that give the reference its plans: relax-and-fix, fix-and-optimise, and routing.

It imports `model` and `core`.
"""
