"""The quantities that expressions count, for many greedy plans at once and without building the plans."""

from functools import cached_property

import numpy as np

from dairy import Instance
from dairy.instance import Floats
from evo.paper.chromosome import Genes
from evo.paper.decoding.greedy.runner import Runner


class Counted:
    """Decodes a stack of strings by one method. Each quantity is the attribute of its name.

    All arrays have the chromosomes first, and then the axes of `dairy.instance.QUANTITIES`.
    """

    def __init__(
        self, instance: Instance, runner: Runner, lines: Genes, vehicles: Genes, method: str
    ) -> None:
        self._instance, self._store, plans = instance, runner.problem.store, []
        for cost, draft in runner.drafts(lines, vehicles, method):
            output, tours = draft.output, draft.tours
            parts = output.quantity, output.end, tours.stops, tours.length, tours.deliveries
            plans.append((cost, *(part.copy() for part in parts)))
        stacks = map(np.array, zip(*plans, strict=True))
        self.costs, self.made, self._line_ends, self._stops, self._lengths, self._drafted = stacks

    @property
    def lots(self) -> np.ndarray:
        return self.made > 0

    @property
    def lines(self) -> np.ndarray:
        return np.asarray(self.lots.any(axis=3))

    @property
    def batches(self) -> np.ndarray:
        recipes = np.arange(self._instance.size["recipes"])
        return self.lots.any(axis=2) @ (self._instance.recipe_of_product[:, None] == recipes)

    @property
    def overtime(self) -> Floats:
        return (self._line_ends.max(axis=2) - self._instance.calendar.regular_minutes).clip(0)

    @property
    def stock(self) -> Floats:
        return self._ledger[0]

    @property
    def waste(self) -> Floats:
        return self._ledger[1]

    @property
    def age(self) -> Floats:
        return self._ledger[2]

    @cached_property
    def delivered(self) -> Floats:
        return self._drafted * self.visits.max(axis=2)[..., None]

    @property
    def short(self) -> Floats:
        return self._instance.centers.demand - self.delivered

    @property
    def vehicles(self) -> np.ndarray:
        return self._lengths > 0

    trips = vehicles

    @cached_property
    def visits(self) -> np.ndarray:
        visits = np.zeros((*self._lengths.shape, self._instance.size["places"]), dtype=bool)
        np.put_along_axis(visits, self._places, True, axis=3)
        return visits[..., 1:]

    @property
    def km(self) -> Floats:
        return self._legs(self._instance.roads.km).sum(axis=3)

    @property
    def load_km(self) -> Floats:
        drops = np.pad(self.delivered.sum(axis=3), ((0, 0), (0, 0), (1, 0)))[:, :, None]
        reached = self._legs(self._instance.roads.km).cumsum(axis=3)
        return (reached * np.take_along_axis(drops, self._places[..., 1:], axis=3)).sum(axis=3)

    @property
    def duty(self) -> Floats:
        """Without time windows no truck waits."""
        instance = self._instance
        return self._legs(instance.roads.minutes).sum(axis=3) + self.visits @ instance.centers.service_minutes

    @cached_property
    def _places(self) -> np.ndarray:
        """Each route from the plant, padded with the plant."""
        stops = self._stops[..., : self._lengths.max()]
        on_route = np.arange(stops.shape[3]) < self._lengths[..., None]
        return np.pad((stops + 1) * on_route, ((0, 0), (0, 0), (0, 0), (1, 1)))

    def _legs(self, matrix: Floats) -> Floats:
        origins, destinations = self._places[..., :-1], self._places[..., 1:]
        return matrix[origins, destinations] * (origins != destinations)

    @cached_property
    def _ledger(self) -> Floats:
        """The evening's stock, the waste and the age of what ships, with the oldest goods shipping first."""
        store, made = self._store, self.made.sum(axis=2)
        on_hand = np.hstack([np.broadcast_to(store.opening, (len(made), *store.opening.shape)), made])
        stock, waste, age = ledger = np.zeros((3, *made.shape))
        for day, due in enumerate(self.delivered.sum(axis=2).transpose(1, 0, 2)):
            ages = (day - store.made_day)[:, None]
            fit = on_hand * ((store.ships_from <= day) & (day < store.ships_before))
            shipped = (due[:, None] - (fit.cumsum(axis=1) - fit)).clip(0, fit)
            on_hand = on_hand - shipped
            expired = on_hand * ((ages >= 0) & (ages >= store.max_age))
            on_hand -= expired
            stock[:, day] = (on_hand * (ages >= 0)).sum(axis=1)
            waste[:, day], age[:, day] = expired.sum(axis=1), (shipped * ages).sum(axis=1)
        return ledger
