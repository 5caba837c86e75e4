"""From workbooks and CSV files to typed rows, whatever the table is about.

Of `tables` it imports `language`.
"""
