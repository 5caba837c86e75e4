"""Instances other than the given one: generated, uncertain, replayed or replanned.

It imports `evaluation`, `io` and all below them.
"""
