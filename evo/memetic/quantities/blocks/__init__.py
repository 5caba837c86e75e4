"""The blocks of the linear program. Each owns the rows and columns of one group of rules.

A block adds its rows when it is made, and its columns in `add_columns`, since the program numbers all rows
first. A block whose rule an instance does not use is empty. It imports `simplex` and `data`.
"""
