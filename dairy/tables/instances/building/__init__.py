"""From checked tables to an instance. The tables themselves stay as they were read.

`horizon` keeps the rows that count, `exceptions` turns windows, shifts and days off into plain figures, and
`arrays`, `stock` and `transport` fill the fields. `doubts` warns of data that cannot be meant.
Of `instances` it imports `reading` and the descriptions of the tables.
"""

from dairy.tables.instances.building.instance import build_instance

__all__ = ["build_instance"]
