"""The search that starts from an earlier plan, and pays for each change to it.

It may import all else in `memetic`.
"""
