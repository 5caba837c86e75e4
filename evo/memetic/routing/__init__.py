"""Operators on one day's routes, and the route search for fixed drops.

It imports `data`.
"""
