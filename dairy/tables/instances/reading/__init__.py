"""From a workbook or a folder of CSV files to checked tables in the plan's own units.

`sources` finds the tables, `glossary` reads the user's names for them, `tables` parses each in turn, and
`declaring` collects the names of things. `statuses` marks the rows that are left out, `measures` knows the
sizes of cases, pallets and weights, and `converting` applies them.
Of `instances` it imports only the descriptions of the tables.
"""

from dairy.tables.instances.reading.contents import Tables, days_in
from dairy.tables.instances.reading.sources import GUIDE
from dairy.tables.instances.reading.tables import read_tables

__all__ = ["GUIDE", "Tables", "days_in", "read_tables"]
