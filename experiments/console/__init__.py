"""The terminal: exit statuses, signals, progress and summaries. It imports nothing else of `experiments`."""
