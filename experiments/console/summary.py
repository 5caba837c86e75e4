"""What a run prints when it ends."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

GAPS = {
    "gap": "above the reference's plan, as a share of our cost",
    "gap_to_bound": "from optimal, at most",
    "saving_gap": "of the reference's saving over the idle plan is missed",
}


def aligned(rows: Iterable[Sequence[str]], sides: str) -> str:
    """A text table. `sides` has `<` or `>` for each column."""
    table = [[*row, *[""] * (len(sides) - len(row))] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    cells = (zip(row, sides, widths, strict=True) for row in table)
    return "\n".join(
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in row).rstrip() for row in cells
    )


def shown(number: float | None, form: str) -> str:
    """A number in the given format, or a dash for none."""
    return "-" if number is None or math.isnan(number) else format(number, f"z{form}")


def print_summary(result: Mapping[str, Any], folder: Path) -> None:
    """Print a `result.json`: the cost by component, the reference, the gaps and where the files are."""
    components = result["components"] or {}
    rows = [
        *((f"  {name}", shown(cost, ",.2f")) for name, cost in components.items()),
        ("cost", shown(result["cost"], ",.2f"), _search_note(result)),
        *_uncertainty_rows(result),
        ("idle cost", shown(result["idle_cost"], ",.2f"), "of making and shipping nothing"),
        *_reference_rows(result["reference"]),
        *(
            (key.replace("_", " "), shown(result[key], ".2%"), GAPS[key])
            for key in GAPS
            if result[key] is not None
        ),
        ("fill rate", shown(result["fill_rate"], ".2%")),
    ]
    print(f"\n{result['instance']}\n{aligned(rows, '<><')}\n\nfiles: {folder}")


def _search_note(result: Mapping[str, Any]) -> str:
    if result["seconds"] is None:
        return "of the reference's plan"
    return (
        f"{result['generations']:,} generations, {result['evaluations']:,} evaluations, "
        f"{result['seconds']:.1f} s; stopped by: {result['stop_reason']}"
    )


def _uncertainty_rows(result: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    if result["penalty"]:
        yield "penalty", shown(result["penalty"], ",.2f"), "for the demand given up"
        yield "objective", shown(result["objective"], ",.2f")


def _reference_rows(reference: Mapping[str, Any] | None) -> Iterator[tuple[str, ...]]:
    if reference:
        cached = ", from the cache" if reference["cached"] else ""
        note = f"{reference['status']}, {reference['seconds']:.1f} s{cached}"
        note += f"; {reference['note']}" if reference["note"] else ""
        yield "reference", shown(reference["cost"], ",.2f"), note
        method = f"method: {reference['bound_method']}" if reference["bound_method"] else ""
        yield "lower bound", shown(reference["bound"], ",.2f"), method
