"""The paper's strings with the best quantities for their layout."""

import hashlib
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dairy import Instance, Plan
from evo.paper.chromosome import Chromosome
from evo.paper.decoding.greedy.arrays import Draft
from evo.paper.decoding.greedy.decode import METHODS
from evo.paper.decoding.paper import PaperDecoder
from evo.paper.decoding.quantities import Layout, QuantityModel

_MOST_REMEMBERED = 200_000


class _Candidate(NamedTuple):
    cost: float
    name: str
    source: Draft | Layout


class LPDecoder(PaperDecoder):
    """Keeps the lots and routes of PBD and of PBA, and lets a linear program set all quantities.

    The program sizes the lots, shares out scarce goods and truck space, and chooses which day's goods
    ship. The cheapest plan counts, so no chromosome costs more than under `evo.PaperDecoder`.

    Args:
        instance: The problem. It may use no `dairy.Rule` but `BASE_PER_UNIT`.
        rng: Draws the order in which PBD takes the lines.
        methods: The decoders whose layouts are tried: `PBD`, `PBA` or both.
    """

    def __init__(
        self, instance: Instance, rng: np.random.Generator, methods: Sequence[str] = METHODS
    ) -> None:
        super().__init__(instance, rng, methods)
        self.batch_size = max(self.batch_size // 500, 1)
        self._model = QuantityModel(instance)
        self._known: dict[bytes, float] = {}

    def costs(self, chromosomes: Sequence[Chromosome]) -> Sequence[float]:
        """The cost of each chromosome's cheapest plan."""
        return [self._cheapest(chromosome).cost for chromosome in chromosomes]

    def plan(self, chromosome: Chromosome) -> Plan | None:
        """The cheapest plan, checked. None if opening stock overfills the store on these routes."""
        cost, _, source = self._cheapest(chromosome)
        if cost == math.inf:
            return None
        return self._model.plan(source) if isinstance(source, Layout) else self._assembled(source)

    def details(self, chromosome: Chromosome) -> dict[str, Any]:
        """The winner as `decoder`: `PBD+LP` or `PBA+LP`, or the bare name if the program gained nothing."""
        return {"decoder": self._cheapest(chromosome).name}

    def _cheapest(self, chromosome: Chromosome) -> _Candidate:
        candidates = []
        for method in self.methods:
            cost, draft = self._draft(chromosome, method)
            layout = Layout([lot[:3] for lot in self._lots(draft)], list(self._routes(draft)))
            candidates += [
                _Candidate(cost, method, draft),
                _Candidate(self._cost(layout), f"{method}+LP", layout),
            ]
        return min(candidates, key=lambda candidate: candidate.cost)

    def _cost(self, layout: Layout) -> float:
        """Many chromosomes have the same layout, since most genes are never read."""
        key = hashlib.blake2b(repr(layout).encode(), digest_size=16).digest()
        if (cost := self._known.get(key)) is None:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            cost = self._known[key] = self._model.cost(layout)
        return cost
