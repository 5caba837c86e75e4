"""Instances and plans other than the given ones: generated, uncertain, replayed, or planned again.

It imports `evaluation`, `io` and all below them.
"""
