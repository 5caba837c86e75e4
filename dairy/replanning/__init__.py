"""Planning again: what has happened, what must stay, the problem that remains, and what a change costs.

It imports `evaluation`, `io` and all below them.
"""
