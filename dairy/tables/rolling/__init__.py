"""The next input from an input and its plan.

`carrying` finds the stock that is left, `revising` turns that and the new first day into edits of the
planner's own tables, and `editing` makes the edits in a copy of each file. `own_rules` has those of
expressions and constraints. `moving` deletes the rows and columns of a sheet. Of `tables` it imports
`instances` and `parsing`.
"""
