"""The numbers that a study reports, with the heading and format of each."""

from typing import NamedTuple

from experiments.runs.front_numbers import EXTRA_COSTS


class Style(NamedTuple):
    """How a column is headed, and the format of its numbers."""

    heading: str
    form: str


_COST, _SHARE, _AMOUNT = ",.0f", ".2%", ",.1f"

MEASURED = {
    "objective": Style("Z", _COST),
    "cost": Style("cost", _COST),
    "idle_cost": Style("idle cost", _COST),
    "gap": Style("gap", _SHARE),
    "improvement": Style("improvement", _SHARE),
    "gap_to_bound": Style("gap to bound", _SHARE),
    "gap_to_best": Style("gap to best", _SHARE),
    "saving_gap": Style("saving gap", _SHARE),
    "seconds": Style("seconds", ".1f"),
    "generations": Style("generations", ".0f"),
    "evaluations": Style("evaluations", ",.0f"),
    "QB": Style("QB", _AMOUNT),
    "II": Style("II", _AMOUNT),
    "UnmD": Style("UnmD", ",.2f"),
    "waste": Style("waste", _AMOUNT),
    "fill_rate": Style("fill rate", _SHARE),
    "hypervolume": Style("hypervolume", _COST),
    "front_size": Style("plans", ".0f"),
    "hypervolume_gap": Style("HV gap", _SHARE),
    "hypervolume_gap_to_bound": Style("HV gap to bound", _SHARE),
    "hypervolume_gap_to_best": Style("HV gap to best", _SHARE),
    **{f"cut_for_{extra}_percent": Style(f"cut for {extra}%", ".1%") for extra in EXTRA_COSTS},
    "reference_objective": Style("ref. Z", _COST),
    "reference_bound": Style("bound", _COST),
    "reference_proven": Style("proven", ".0%"),
    "reference_seconds": Style("ref. seconds", ".1f"),
    "reference_QB": Style("ref. QB", _AMOUNT),
    "reference_II": Style("ref. II", _AMOUNT),
    "reference_UnmD": Style("ref. UnmD", ",.2f"),
    "replay_cost": Style("replay cost", _COST),
    "replay_tail_cost": Style("replay worst 5%", _COST),
    "replay_fill_rate": Style("replay fill rate", _SHARE),
}
COMPARED = (
    "objective",
    "cost",
    "seconds",
    "QB",
    "II",
    "UnmD",
    "replay_cost",
    "replay_tail_cost",
    "hypervolume",
)
"""These also get a `_change` from the base row."""
CHANGES = {f"{name}_change": Style(f"{MEASURED[name].heading} change", ".1%") for name in COMPARED}
COLUMNS = {"runs": Style("runs", ".0f"), "unfinished": Style("unfinished", ".0f")} | MEASURED | CHANGES
