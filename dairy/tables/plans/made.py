"""Reading what the floor has entered under Made on its pages."""

from dataclasses import replace

from dairy.instance import Instance
from dairy.io.limits import MAX_NUMBER
from dairy.replanning.entries import Entry
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import Grid, Problems, fold, letter
from dairy.tables.parsing.spelling import CellError, Spelling
from dairy.tables.plans.paper import floor_title
from dairy.tables.plans.printing import CONTINUED
from dairy.tables.plans.sheets import MADE

_UNITS = cells.Between(0, MAX_NUMBER, "the units that were made, as a number")


def take_made(grid: Grid, instance: Instance, days: range, problems: Problems) -> tuple[Grid, list[Entry]]:
    """The floor's sheet without the figures under Made, and those figures.

    A figure on a page whose line, day or product is not known stays, and is then named as an ignored edit.
    """
    pages = {
        fold(floor_title(instance, day, line)): (day, line) for day in days for line in instance.lines.name
    }
    products = {fold(name): name for name in instance.products.name}
    page, columns, spelling = None, None, Spelling(grid, [grid])
    rows, entries = [], []
    for number, given in grid.rows:
        row = list(given)
        if isinstance(row[0], str) and row[0].startswith("Line "):
            page, columns = pages.get(fold(row[0].removesuffix(CONTINUED))), None
        elif row[0] == "Lot" and MADE in row and "Product" in row:
            columns = row.index("Product"), row.index(MADE)
        elif page and columns and len(row) > columns[1] and row[columns[1]] is not None:
            place = f"{grid.place}, row {number}, column {letter(columns[1])} ({MADE})"
            if product := products.get(fold(row[columns[0]])):
                try:
                    entries.append(Entry(place, *page, product, quantity=_UNITS(row[columns[1]], spelling)))
                except CellError as error:
                    problems.refuse(place, str(error))
                row[columns[1]] = None
        rows.append((number, row))
    return replace(grid, rows=rows), entries
