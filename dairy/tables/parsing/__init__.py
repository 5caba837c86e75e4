"""From workbooks and CSV files to typed rows, whatever the table is about.

It imports no other part of `tables`.
"""
