"""The unit in which a plan counts goods, and how many of it are in a case, a pallet or a kilogram."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from dairy.tables.language.phrases import KILOGRAMS, PACKS

Product = Mapping[str, Any]

PIECE, DOZEN = "piece", "dozen"
# A litre of yogurt weighs about a kilogram.
WEIGHTS = {name: float(size) for name, size in KILOGRAMS.items()} | {"litre": 1.0}
_PACK_SIZES = {"case": "case_size", "pallet": "units_per_pallet"}


def weight_of(product: Product, *, gross: bool = False) -> float | None:
    """Trucks carry the packaging too."""
    first, second = ("unit_weight", "net_weight") if gross else ("net_weight", "unit_weight")
    return product.get(first) or product.get(second) or None


def _pack(measure: str | None, product: Product) -> float | None:
    if measure == "pallet" and product.get("pallets_per_unit"):
        return 1 / product["pallets_per_unit"]
    return product.get(_PACK_SIZES.get(measure or "", "")) or None


class Measures:
    """The sizes of the measures of goods, product by product.

    Args:
        products: The general row of each product.
        ordered: The measure of each order that has one.
        others: The measures that the headings of the other figures give, but for the trucks'.
        cases_in: The measure in which the size of a case is given, if any.

    Attributes:
        base: The plan's unit. None if it is whatever the orders count, or the pieces in their cases.
        has_weights: Whether the products say what a unit weighs.
    """

    def __init__(
        self,
        products: Mapping[str, Product],
        ordered: Iterable[str],
        others: Iterable[str],
        cases_in: str | None,
    ) -> None:
        self.products = products
        self.has_weights = any(map(weight_of, products.values()))
        self.base = self._base(
            [name for name, _ in Counter(ordered).most_common()], Counter(others), cases_in
        )

    def _base(self, ordered: list[str], others: Counter[str], cases_in: str | None) -> str | None:
        """The measure of the orders. Where they give none, or cases of a known size, that of the rest."""
        is_weighed = [name in WEIGHTS for name in ordered]
        # Goods that have a weight each are counted, unless all orders or the cases say otherwise.
        is_counted = self.has_weights and cases_in not in WEIGHTS and not (is_weighed and all(is_weighed))
        for name in (*ordered, *(name for name, _ in others.most_common())):
            if name == "unit" and cases_in not in WEIGHTS:
                return PIECE if any(is_weighed) or len(ordered) > 1 else None
            is_sized = any(_pack(name, product) for product in self.products.values())
            if name != "unit" and not is_sized and not (is_counted and name in WEIGHTS):
                return PIECE if name == DOZEN else "kg" if name in KILOGRAMS and name not in ordered else name
        return None

    def size(self, measure: str | None, name: str | None, *, gross: bool = False) -> float | None:
        """The plan's units in one of `measure`, or None if the tables do not say."""
        product = self.products.get(name or "", {})
        weight, base = weight_of(product, gross=gross), self.base
        if measure in (None, base):
            return 1.0
        if measure in PACKS:
            return _pack(measure, product)
        if measure in WEIGHTS:
            if base in WEIGHTS and not (base == "litre" and weight):
                return WEIGHTS[measure] / WEIGHTS[base]
            return WEIGHTS[measure] / (weight or 1) if weight or base is None else None
        pieces = 12.0 if measure == DOZEN else 1.0
        if base in WEIGHTS:
            return pieces * weight / WEIGHTS[base] if weight else None
        return pieces if base in (None, PIECE) else None

    def is_assumed(self, measure: str | None, name: str) -> bool:
        """Whether `size` has had to take a unit to weigh a kilogram."""
        return self.base is None and measure in WEIGHTS and not weight_of(self.products[name])

    def lacking(self, measure: str) -> str:
        """The column of the products that would give the size of a measure."""
        return _PACK_SIZES.get(measure) or (
            "unit_weight" if measure in WEIGHTS else _PACK_SIZES.get(self.base or "", "unit_weight")
        )
