"""What the tables say beyond the instance: pins, actuals, and the labels for printed pages."""

from collections.abc import Mapping

from dairy.replanning.entries import Entry, Labels
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.language.words import words_of
from dairy.tables.parsing.schema import Table


def entries(axes: Axes, name: str) -> tuple[Entry, ...]:
    """The rows of `pins` or `actuals`."""
    fields = ("line", "product", "vehicle", "center", "quantity")
    return tuple(
        Entry(
            f"{axes.source.tables[name].place}, row {row.number}",
            axes.day_number(row.values["day"]),
            **{field: row.values.get(field) for field in fields},
        )
        for row in axes.source.rows(name)
    )


def labels(axes: Axes, order_numbers: Mapping[tuple[int, str], tuple[str, ...]]) -> Labels:
    source, centers = axes.source, axes.source.tables["centers"]

    def texts(column: str) -> dict[str, str]:
        return {row.values["center"]: row.values[column] for row in centers.rows if column in row.values}

    return Labels(
        order_numbers,
        _center_names(centers),
        texts("phone"),
        texts("instructions"),
        source.kg_per_unit,
        source.unit,
        source.load_unit,
    )


def _center_names(centers: Table) -> dict[str, str]:
    """The customers' names, where another column beside the key has them."""
    named = [at for at in centers.other_names if "code" not in words_of(str(centers.headings[at]))]
    lines = dict(centers.grid.rows) if centers.grid and named else {}
    cells = ((row, lines[row.number][named[0] :][:1]) for row in centers.rows if row.number in lines)
    return {row.values["center"]: cell[0] for row, cell in cells if cell and isinstance(cell[0], str)}
