"""An instance as a planner's tables, read and written.

Of `tables` it imports `parsing`.
"""
