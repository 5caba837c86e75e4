"""How many centers, products, lines and trucks a generated plant has. The sizes are those of Table 3."""

from dataclasses import asdict, dataclass

from dairy.errors import InputError
from dairy.io.limits import MAX_ARRAY_CELLS, MAX_COUNT
from dairy.support.ranges import require_count

SIZES = {
    size: dict(
        zip(("centers", "products", "families", "recipes", "lines", "vehicles", "days"), spans, strict=True)
    )
    for size, spans in {
        "small": ((3, 5), (2, 4), (1, 2), (1, 2), (2, 3), (2, 3), (1, 3)),
        "medium": ((6, 10), (5, 8), (3, 4), (3, 4), (4, 5), (4, 5), (4, 7)),
        "large": ((11, 15), (8, 12), (5, 6), (5, 6), (6, 8), (6, 7), (8, 12)),
    }.items()
}


@dataclass(frozen=True, kw_only=True)
class Dimensions:
    """The size of a generated plant.

    Attributes:
        centers: The places that order.
        products: The products, dealt to the families in turn.
        families: The families, dealt to the recipes in turn. At most `products`.
        recipes: The recipes; no more are used than there are families.
        lines: The filling lines.
        vehicles: The trucks.
        days: The days with orders. The horizon adds the cooling days, or the days of rest.

    Raises:
        InputError: If a count is out of range.
    """

    centers: int
    products: int
    families: int
    recipes: int
    lines: int
    vehicles: int
    days: int

    def __post_init__(self) -> None:
        for name, count in asdict(self).items():
            require_count(name, count, most=MAX_COUNT[name])
        if self.families > self.products:
            raise InputError(f"families must be at most the {self.products} products, not {self.families}")
        cells = max(
            self.days * self.centers * self.products,
            self.days * self.lines * self.families**2,
        )
        require_room(cells)


def require_room(cells: int) -> None:
    """Refuse an array that is too large before it is drawn."""
    if cells > MAX_ARRAY_CELLS:
        raise InputError(f"these dimensions need an array of more than {MAX_ARRAY_CELLS:,} numbers")
