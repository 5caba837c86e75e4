"""A plan in the few figures that a manager asks for first."""

from dataclasses import dataclass

from dairy import Costs, check
from dairy.evaluation.outcome import Outcome
from dairy.instance import TOLERANCE


@dataclass(frozen=True)
class Headline:
    """Quantities are in units, and ages in days on the day of delivery."""

    costs: Costs
    ordered: float
    short: float
    made: float
    waste: float
    mean_age: float | None
    oldest: int | None
    overtime_hours: float
    trips: int
    km: float

    @property
    def service(self) -> float:
        """The share of the ordered units that is delivered. It rounds to 100% only if it is that."""
        return min(1 - self.short / self.ordered, 0.999) if self.short > TOLERANCE else 1.0


def headline(outcome: Outcome) -> Headline:
    shipments = [row for row in outcome.plan.shipments if row.quantity > TOLERANCE]
    shipped = sum(row.quantity for row in shipments)
    return Headline(
        costs=check(outcome.instance, outcome.plan).costs,
        ordered=float(outcome.instance.centers.demand.sum()),
        short=float(outcome.unmet[outcome.unmet > TOLERANCE].sum()),
        made=float(outcome.produced.sum()),
        waste=float(outcome.written_off.sum()),
        mean_age=sum(row.quantity * (row.day - row.made_day) for row in shipments) / shipped
        if shipped
        else None,
        oldest=max((row.day - row.made_day for row in shipments), default=None),
        overtime_hours=float(outcome.overtime_minutes.sum()) / 60,
        trips=len(outcome.plan.routes),
        km=sum(duty.km for duty in outcome.duties),
    )
