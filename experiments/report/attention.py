"""What a planner should read before the plan itself: notices and shortages, the most urgent first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dairy import Instance, Shortage, diagnose
from dairy.instance import TOLERANCE
from dairy.tables.parsing.notices import Notice, NoticeKind


def data_warnings(instance: Instance) -> list[Notice]:
    """What shows in the data before any search."""
    return [Notice("the data", warning, NoticeKind.DOUBT) for warning in diagnose(instance)]


def by_urgency(notices: Iterable[Notice]) -> list[Notice]:
    """Each notice once."""
    return sorted(dict.fromkeys(notices), key=lambda notice: list(NoticeKind).index(notice.kind))


def leaves_out_orders(notices: Iterable[Notice]) -> bool:
    """Whether the input has orders that the plan does not know."""
    return any(notice.kind is NoticeKind.ORDER_LEFT_OUT for notice in notices)


def nothing_short_text(notices: Iterable[Notice]) -> str:
    """What can truly be said of a plan without a shortage."""
    if leaves_out_orders(notices):
        return "Some orders were left out of the plan, as the warnings say. None of the others is short."
    return "Every order is met in full."


def is_news(instance: Instance, product: str, missing: float, wanted: float) -> bool:
    """Whether a miss is a case or more, or else most of what was wanted."""
    case = instance.products.case_size.item(instance.position["products"][product])
    # Without a case size, a unit may be a tonne.
    least = min(case, wanted / 2) if case != 1 else min(1, wanted / 100)
    return bool(missing >= least - TOLERANCE)


def by_cause(shortages: Sequence[Shortage]) -> list[list[Shortage]]:
    """The costliest cause first, and within it the costliest shortage."""
    groups = defaultdict(list)
    for shortage in sorted(shortages, key=lambda shortage: -shortage.cost):
        groups[shortage.cause].append(shortage)
    return sorted(groups.values(), key=lambda group: -sum(shortage.cost for shortage in group))
