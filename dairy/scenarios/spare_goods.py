"""The plant's stock in a replay: in each sample, the goods that no planned shipment needs."""

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import arrivals
from dairy.instance import Floats
from dairy.scenarios.sampled_rules import SampledRules


class SpareGoods:
    """Spare goods by product and day made, for all samples at once. Days count from 0.

    Attributes:
        more_storage: `[samples]`, the holding and waste costs above the plan's.
    """

    def __init__(self, outcome: Outcome, samples: int, rules: SampledRules) -> None:
        instance, index = outcome.instance, outcome.instance.position["products"]
        self._instance, self._outcome, self._rules = instance, outcome, rules
        self._goods: list[dict[int, Floats]] = [{} for _ in index]
        for (name, made_day), quantity in sorted(arrivals(instance, outcome.plan).items()):
            self._goods[index[name]][made_day - 1] = np.full(samples, quantity, dtype=float)
        self._shipped: dict[tuple[int, int], dict[int, float]] = {}
        for row in sorted(outcome.plan.shipments, key=lambda row: row.made_day):
            product, made_day = index[row.product], row.made_day - 1
            if made_day in self._goods[product]:
                self._goods[product][made_day] -= row.quantity
                by_day_made = self._shipped.setdefault((row.day - 1, product), {})
                by_day_made[made_day] = by_day_made.get(made_day, 0.0) + row.quantity
        self._evening = np.repeat(outcome.kept.T[:, :, None], samples, axis=2)  # [products, days, samples]
        self.more_storage = np.zeros(samples)

    def release(self, day: int, unwanted: Floats) -> None:
        """Keep back `[samples, centers, products]` of the day's deliveries.

        The shipments are dealt to the centers, strictest center and oldest goods first. Of what was meant
        for centers of one strictness, the newest goods stay.
        """
        for product, oldest_accepted in enumerate(self._instance.center_max_age.T):
            shipped = dict(self._shipped.get((day, product), {}))
            for oldest in np.unique(oldest_accepted).tolist():
                alike = oldest_accepted == oldest
                planned = self._outcome.delivered[day, alike, product].sum()
                sent = planned - unwanted[:, alike, product].sum(axis=1)
                for made_day in (made_day for made_day in shipped if day - made_day <= oldest):
                    meant = min(planned, shipped[made_day])
                    self._add(day, product, made_day, meant - sent.clip(0, meant))
                    shipped[made_day] -= meant
                    planned, sent = planned - meant, sent - meant

    def take(
        self, day: int, center: int, product: int, wanted: Floats, gain: float, delivery: Floats
    ) -> Floats:
        """Ship up to `wanted` of the goods that a center accepts, oldest first, and return how much that was.

        The safety stock is drawn on only if the `gain` of a unit is above all that this could cost.
        `delivery` is the effect on the user's expressions of bringing a unit to the center.
        """
        instance, taken = self._instance, np.zeros_like(wanted)
        target, fresh = instance.products.safety_stock[:, product], instance.making_days(day, product, center)
        for made_day, goods in self._goods[product].items():
            if made_day in fresh and np.count_nonzero(np.minimum(wanted - taken, goods) > 0):
                effect = delivery + self._rules.of_shipping(
                    day, product, made_day, self._last_day(product, made_day)
                )
                if effect.size and gain <= self._rules.price(effect):
                    continue
                more = np.minimum(np.minimum(wanted - taken, goods), self._rules.room(effect))
                nights = day + target[day : self._last_day(product, made_day)].nonzero()[0]
                if gain <= instance.products.safety_cost[product] * len(nights):
                    more = np.minimum(
                        more, (self._evening[product, nights] - target[nights, None]).min(axis=0)
                    )
                more = np.maximum(more, 0)
                self._add(day, product, made_day, -more)
                self._rules.add(delivery, more)
                taken += more
        return taken

    def safety_cost(self) -> Floats:
        """`[samples]`: what the evenings below the safety stock cost."""
        products = self._instance.products
        below = np.maximum(products.safety_stock.T[:, :, None] - self._evening, 0)
        return np.asarray(products.safety_cost @ below.sum(axis=1))

    def _last_day(self, product: int, made_day: int) -> int:
        """The day on whose evening the goods are written off."""
        return max(made_day + int(self._instance.max_age[product]), 0)

    def _add(self, day: int, product: int, made_day: int, quantity: Floats) -> None:
        products, last_day = self._instance.products, self._last_day(product, made_day)
        unit_cost = products.holding_cost[day:last_day, product].sum()
        unit_cost += products.waste_cost[product] * (last_day < self._instance.days)
        self._goods[product][made_day] += quantity
        self._evening[product, day:last_day] += quantity
        self.more_storage += quantity * unit_cost
        self._rules.add(self._rules.of_shipping(day, product, made_day, last_day), -quantity)
