"""Where a table's header is, and what its headings mean.

`locating` finds the row, `matching` lists the columns that one heading may stand for, and `assignment`
chooses among them. `header` places the columns, and `questions` asks, warns or tells about each choice.
Of `parsing` it imports neither `rows` nor the readers of files.
"""
