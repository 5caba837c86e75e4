"""Instances and plans other than the given ones: generated, uncertain or replayed.

It imports `evaluation`, `io` and all below them.
"""
