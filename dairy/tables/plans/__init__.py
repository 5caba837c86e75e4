"""A plan as a workbook, written and read back after edits.

Of `tables` it imports `parsing` and `instances`.
"""
