"""The table that a sweep prints when it ends."""

import statistics
import sys
import textwrap
from collections import Counter
from collections.abc import Sequence

from experiments.console.summary import aligned, shown
from experiments.sweeps.launch import JobReport

SWEEP_COLUMNS = {"cost": ",.2f", "idle_cost": ",.2f", "gap": ".2%", "gap_to_bound": ".2%", "seconds": ".1f"}


def print_sweep(reports: Sequence[JobReport]) -> None:
    """Print a row for each job, the means over the finished ones, and each failure with its cause."""
    names = [report.job.name or " ".join(report.job.overrides) for report in reports]
    rows = [("#", "job", "status", *SWEEP_COLUMNS)]
    for number, (name, report) in enumerate(zip(names, reports, strict=True)):
        cells = (shown((report.result or {}).get(key), form) for key, form in SWEEP_COLUMNS.items())
        rows.append((str(number), name, report.status, *cells))
    finished = [report.result for report in reports if report.result]
    known = {key: [result[key] for result in finished if result[key] is not None] for key in SWEEP_COLUMNS}
    means = (
        shown(statistics.fmean(known[key]) if known[key] else None, form)
        for key, form in SWEEP_COLUMNS.items()
    )
    rows += [
        ("", "mean", "", *means),
        ("", "runs in the mean", "", *(str(len(value)) for value in known.values())),
    ]
    counts = Counter(report.status for report in reports)
    print(f"\n{aligned(rows, '><<' + '>' * len(SWEEP_COLUMNS))}\n")
    print(", ".join(f"{count} {status}" for status, count in counts.items()), flush=True)
    for number, (name, report) in enumerate(zip(names, reports, strict=True)):
        if report.error:
            print(
                f"#{number} {name}: {report.status}\n{textwrap.indent(report.error, '  ')}", file=sys.stderr
            )
