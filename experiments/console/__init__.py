"""The terminal: exit statuses, signals, second processes, progress, summaries and tables.

It imports nothing else of `experiments`.
"""
