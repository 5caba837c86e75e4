"""What a run prints when it ends."""

import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from experiments.console.tables import table_text

GAPS = {
    "gap": "above the reference's plan, as a share of our cost",
    "gap_to_bound": "from optimal, at most",
    "saving_gap": "of the reference's saving over the idle plan is missed",
    "gap_to_best": "above the best known plan, as a share of our cost",
}
FRONT_GAPS = {
    "hypervolume_gap": "of the reference's hypervolume is missed",
    "hypervolume_gap_to_bound": "of the best possible is missed, at most",
}
RARE_COMPONENTS = ("driver", "safety", "center_holding", "priced", "excess")
"""Most instances cannot have these costs, so they are shown only above 0."""
GAPS_TO_REFERENCE = ("gap", "improvement", "saving_gap")
"""These are only as good as the reference's plan."""
UNPROVEN_MARK = "*"
UNPROVEN_NOTE = f"{UNPROVEN_MARK} against a plan of the reference that is not proven optimal"


def shown(number: float | None, form: str) -> str:
    """A number in the given format, or a dash for none."""
    return "-" if number is None or math.isnan(number) else format(number, f"z{form}")


def unproven(result: Mapping[str, Any]) -> bool:
    """Whether a `result.json` has gaps to a plan of the reference that is not proven optimal."""
    return result["gap"] is not None and result["reference"]["status"] != "optimal"


def shown_gap(key: str, gap: float | None, results: Iterable[Mapping[str, Any]], form: str = ".2%") -> str:
    """The value of `key` for a table, marked if it rests on an unproven reference in any of `results`."""
    text = shown(gap, form)
    doubtful = key in GAPS_TO_REFERENCE and text != "-" and any(map(unproven, results))
    return text + UNPROVEN_MARK * doubtful


def record_notes(results: Iterable[Mapping[str, Any]]) -> list[str]:
    """A line for each instance of a suite on which these results hold a new record."""
    records = {it["instance"]: it for it in results if (it.get("suite") or {}).get("new_record")}
    return [
        f"new record on {name}: {it['best_known']['cost']:,.2f}; the suite has {it['suite']['cost']:,.2f}"
        for name, it in records.items()
    ]


def print_summary(result: Mapping[str, Any], folder: Path) -> None:
    """Print a `result.json`: the cost by component, the reference, the gaps and where the files are."""
    components = result["components"] or {}
    rows = [
        *(
            (f"  {name}", shown(cost, ",.2f"))
            for name, cost in components.items()
            if cost or name not in RARE_COMPONENTS
        ),
        ("cost", shown(result["cost"], ",.2f"), _search_note(result)),
        *_uncertainty_rows(result),
        ("idle cost", shown(result["idle_cost"], ",.2f"), "of making and shipping nothing"),
        *_reference_rows(result["reference"]),
        *_best_known_rows(result),
        *_gap_rows(result),
        *_front_rows(result),
        ("fill rate", shown(result["fill_rate"], ".2%")),
        *((name, shown(value, ",.2f")) for name, value in (result.get("expressions") or {}).items()),
    ]
    note = f"\n{UNPROVEN_NOTE}" if unproven(result) else ""
    note += "".join(f"\n{line}" for line in record_notes([result]))
    print(f"\n{result['instance']}\n{table_text(rows, '<><')}{note}\n\nfiles: {folder}")


def _search_note(result: Mapping[str, Any]) -> str:
    if result["seconds"] is None:
        return "of the reference's plan"
    if result["stop_reason"] == "given":
        return "of the given plan"
    return (
        f"{result['generations']:,} generations, {result['evaluations']:,} evaluations, "
        f"{result['seconds']:.1f} s; stopped by: {result['stop_reason']}"
    )


def _uncertainty_rows(result: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    if result["penalty"]:
        yield "penalty", shown(result["penalty"], ",.2f"), "for the demand given up"
        yield "objective", shown(result["objective"], ",.2f")
    if details := result.get("stochastic"):
        samples = (
            f"{details['samples']:,} {'unseen samples' if details['unseen'] else 'draws of the scenarios'}"
        )
        yield (
            "expected cost",
            shown(result["replay_cost"], ",.2f"),
            f"{_interval(details['cost'])}; on {samples}",
        )
        yield "  worst 5%", shown(result["replay_tail_cost"], ",.2f")
        yield "expected fill rate", shown(result["replay_fill_rate"], ".2%")
        yield "  worst 5%", shown(details["tail_fill_rate"], ".2%")
        yield from _two_stage_rows(details["two_stage"] or {})


def _two_stage_rows(model: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    if model:
        yield "two-stage plan", shown(model["replay_cost"], ",.2f"), "its expected cost on the same samples"
        ours = f"this plan has {model['plan_on_scenarios']:,.2f} there"
        yield (
            "two-stage bound",
            shown(model["bound"], ",.2f"),
            f"for its {model['scenarios']} scenarios only; {ours}",
        )
    for key, meaning in (
        ("vss", "value of the stochastic solution"),
        ("evpi", "value of perfect information"),
    ):
        if model.get(key):
            yield key.upper(), shown(model[key]["mean"], ",.2f"), f"{_interval(model[key])}; {meaning}"


def _interval(estimate: Mapping[str, float]) -> str:
    return f"95%: {estimate['low']:z,.2f} to {estimate['high']:z,.2f}"


def _reference_rows(reference: Mapping[str, Any] | None) -> Iterator[tuple[str, ...]]:
    if reference:
        cached = ", from the cache" if reference["cached"] else ""
        note = f"{reference['status']}, {reference['seconds']:.1f} s{cached}"
        note += ", started from the search's plan" if reference.get("start") == "search" else ""
        note += f"; {reference['note']}" if reference["note"] else ""
        yield "reference", shown(reference["cost"], ",.2f"), note
        method = f"method: {reference['bound_method']}" if reference["bound_method"] else ""
        yield "lower bound", shown(reference["bound"], ",.2f"), method


def _best_known_rows(result: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    if result.get("gap_to_best") is not None:
        best = result["best_known"]
        source = "of the suite and all runs here" if result.get("suite") else "of all runs on this instance"
        bound = "" if best["bound"] is None else f"; their highest bound is {best['bound']:,.2f}"
        yield "best known", shown(best["cost"], ",.2f"), f"{source}{bound}"


def _front_rows(result: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    if result.get("hypervolume") is None:
        return
    yield "hypervolume", shown(result["hypervolume"], ",.0f"), f"of {result['front_size']} plans in front.csv"
    for key, meaning in FRONT_GAPS.items():
        if result[key] is not None:
            yield (
                f"  {key.removeprefix('hypervolume_').replace('_', ' ')}",
                shown(result[key], ".2%"),
                meaning,
            )
    for name, cuts in result["cuts"].items():
        for key, cut in cuts.items():
            yield f"less {name}", shown(cut, ".2%"), f"for {key.split('_')[1]}% more cost"


def _gap_rows(result: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    if result.get("gap_note"):
        yield "gap", "-", result["gap_note"]
    for key, meaning in GAPS.items():
        if key == "gap_to_best" and result.get(key) == 0 and not result.get("suite"):
            yield "gap to best", "-", "no run here has found a cheaper plan, which proves nothing"
        elif result.get(key) is not None:
            yield key.replace("_", " "), shown_gap(key, result[key], [result]), meaning
