"""A search's result as pandas frames and as a plot. Both libraries are imported only on use."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from dairy import InputError, Plan
from evo.engine import Row
from evo.individual import Individual

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

EFFORTS = ("generation", "evaluations", "seconds")
HISTORY_COLUMNS = ("generation", "seconds", "evaluations", "best", "mean", "diversity")


def history_frame(history: Sequence[Row]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(list(history), columns=None if history else HISTORY_COLUMNS).set_index("generation")


def lots_frame(plan: Plan | None) -> "pd.DataFrame":
    import pandas as pd

    rows = [(lot.day, lot.line, lot.product, lot.quantity) for lot in (plan.lots if plan else ())]
    return pd.DataFrame(rows, columns=["day", "line", "product", "quantity"])


def routes_frame(plan: Plan | None) -> "pd.DataFrame":
    import pandas as pd

    columns = ["day", "vehicle", "trip", "stop", "center", "product", "quantity"]
    return pd.DataFrame(list(_deliveries(plan)) if plan else [], columns=columns)


def population_frame(population: Sequence[Individual]) -> "pd.DataFrame":
    import pandas as pd

    rows = [{"cost": member.cost, **_parts(member.genome)} for member in population]
    return pd.DataFrame(rows, columns=None if rows else ["cost"])


def plot_history(history: Sequence[Row], ax: "Axes | None", x: str) -> "Axes":
    if x not in EFFORTS:
        raise InputError(f"x must be one of {', '.join(EFFORTS)}, not {x!r}")
    if ax is None:
        from matplotlib import pyplot  # Its figures are the ones that a notebook shows.

        _, ax = pyplot.subplots(figsize=(7, 4), layout="constrained")
    if history:
        efforts = [row[x] for row in history]
        for column, color in (("mean", "0.6"), ("best", None)):
            ax.step(efforts, [row[column] for row in history], where="post", label=column, color=color)
        ax.legend()
    ax.set(xlabel=x, ylabel="cost")
    ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.grid(alpha=0.3)
    return ax


def _deliveries(plan: Plan) -> Iterator[tuple[Any, ...]]:
    trips = Counter[tuple[int, str]]()
    for route in plan.routes:
        trips[route.day, route.vehicle] += 1
        for number, stop in enumerate(route.stops, 1):
            visit = route.day, route.vehicle, trips[route.day, route.vehicle], number, stop.center
            yield from ((*visit, *drop) for drop in stop.deliveries.items() or [(None, 0.0)])


def _parts(genome: Any) -> dict[str, Any]:
    return genome._asdict() if hasattr(genome, "_asdict") else {"genome": genome}
