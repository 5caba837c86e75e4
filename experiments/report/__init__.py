"""`report.html`: a plan as one page that works offline.

`page` fills the template. `headline` and `attention` give its first screen, `loads` and `bottlenecks` the
tables by day, `figures` the charts of the whole plan, and `day_figures` and `maps` those of a day. `what_if`
is the page that compares inputs, and `convergence` a run's picture. Of `experiments` it imports only `runs`.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.report.page import write_report as write_report


def __getattr__(name: str) -> Any:
    if name != "write_report":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from experiments.report.page import write_report  # Not every module here needs Jinja and the tables.

    return write_report
