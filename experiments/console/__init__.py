"""The terminal: exit statuses, signals, progress and summaries."""
