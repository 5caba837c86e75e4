"""Where a table's header is, and what its headings mean.

`locating` finds the row, `matching` lists the columns that one heading may stand for, `assignment` chooses
among them by the cells below, and `header` places the columns and reports. Of `parsing` it imports neither
`rows` nor the readers of files.
"""
