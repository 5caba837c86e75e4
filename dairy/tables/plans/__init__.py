"""A plan as a workbook, written and read back after edits.

`writing` puts together the tables of `data_sheets` and the pages of `paper`, which `printing` lays out.
`reading` takes back the three sheets of `sheets`, and `edits` names what was changed on the others.
Of `tables` it imports `parsing` and `instances`.
"""
