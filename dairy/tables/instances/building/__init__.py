"""From checked tables to an instance. The tables themselves stay as they were read.

`horizon` keeps the rows that count, and `hours` turns windows, shifts and days off into plain figures.
`orders`, `stock`, `transport`, `own_rules` and `arrays` fill the fields. `ledger` accounts for every row,
`doubts` warns of data that cannot be meant, and `entries` gathers what is no part of an instance.
Of `instances` it imports `reading` and the descriptions of the tables.
"""

from dairy.tables.instances.building.instance import build_instance

__all__ = ["build_instance"]
