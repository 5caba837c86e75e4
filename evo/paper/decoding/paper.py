"""The paper's fitness: the better of what its two decoders make of a chromosome."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dairy import InputError, Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from dairy.instance import Floats
from evo.paper.chromosome import Chromosome, Encoding, Genes, stacked
from evo.paper.decoding.decoder import Decoder
from evo.paper.decoding.greedy.arrays import Draft, empty_draft, problem_of
from evo.paper.decoding.greedy.decode import METHODS, decode_all

_ORDERS_A_BATCH = 2_000_000
"""Chromosomes times orders that take some tens of milliseconds to decode."""


class PaperDecoder(Decoder):
    """The greedy decoders PBD and PBA of Javadi et al. (2024), section 5.1.3. The cheaper plan counts.

    Args:
        instance: The problem. It may use no `dairy.Rule`.
        rng: Draws the order in which PBD takes the lines.
        methods: `PBD`, `PBA` or both.

    Raises:
        InputError: If `methods` names anything else.
    """

    def __init__(
        self, instance: Instance, rng: np.random.Generator, methods: Sequence[str] = METHODS
    ) -> None:
        super().__init__(instance, rng)
        if (
            not isinstance(methods, list | tuple)
            or not methods
            or any(name not in METHODS for name in methods)
        ):
            raise InputError(f"decoder.methods must be a list of {' and/or '.join(METHODS)}, not {methods!r}")
        self.methods = tuple(methods)
        self.batch_size = max(_ORDERS_A_BATCH // instance.centers.demand.size, 1)
        self._encoding = Encoding.of(instance)
        self._problem = problem_of(instance, line_order=rng.permutation(instance.size["lines"]))
        plant = self._problem.plant
        self._members = [products.tolist() for products in np.split(plant.members, plant.first_member[1:-1])]

    def costs(self, chromosomes: Sequence[Chromosome]) -> Sequence[float]:
        """The cost of each chromosome's cheaper plan."""
        return self._costs_by_method(chromosomes).min(axis=0).tolist()

    def plan(self, chromosome: Chromosome) -> Plan | None:
        """The cheaper plan, checked. None if opening stock overfills the store on these routes."""
        cost, draft = self._draft(chromosome, self._winner(chromosome))
        return None if cost == math.inf else self._assembled(draft)

    def details(self, chromosome: Chromosome) -> dict[str, Any]:
        """The method with the cheaper plan, as `decoder`."""
        return {"decoder": self._winner(chromosome)}

    def _winner(self, chromosome: Chromosome) -> str:
        return self.methods[self._costs_by_method([chromosome]).argmin()]

    def _costs_by_method(self, chromosomes: Sequence[Chromosome]) -> Floats:
        strings, draft = self._checked(chromosomes), empty_draft(self._problem)
        costs = np.empty((len(self.methods), len(chromosomes)))
        for method, row in zip(self.methods, costs, strict=True):
            decode_all(self._problem, draft, *strings, METHODS.index(method), row)
        return costs

    def _draft(self, chromosome: Chromosome, method: str) -> tuple[float, Draft]:
        cost, draft = np.empty(1), empty_draft(self._problem)
        decode_all(self._problem, draft, *self._checked([chromosome]), METHODS.index(method), cost)
        return float(cost[0]), draft

    def _assembled(self, draft: Draft) -> Plan:
        return assemble_plan(self.instance, self._lots(draft), self._routes(draft), draft.tours.deliveries)

    def _lots(self, draft: Draft) -> Iterator[tuple[int, int, int, float]]:
        output = draft.output
        quantity, sequence, length = (
            output.quantity.tolist(),
            output.sequence.tolist(),
            output.length.tolist(),
        )
        for day, line in np.argwhere(output.length).tolist():
            made = quantity[day][line]
            for family in sequence[day][line][: length[day][line]]:
                yield from (
                    (day, line, product, made[product])
                    for product in self._members[family]
                    if made[product] > 0
                )

    def _routes(self, draft: Draft) -> Iterator[tuple[int, int, tuple[int, ...]]]:
        tours = draft.tours
        for day, vehicle in np.argwhere(tours.length).tolist():
            yield day, vehicle, tuple(tours.stops[day, vehicle, : tours.length[day, vehicle]].tolist())

    def _checked(self, chromosomes: Sequence[Chromosome]) -> tuple[Genes, Genes]:
        """Kernels do not check their indices, and a variant or decoder from outside may make any genes."""
        try:
            lines, vehicles = stacked(chromosomes)
            if lines.shape[1:-1] != self._encoding.lines[:1] or vehicles.shape[1:] != self._encoding.vehicles:
                raise ValueError(f"strings of the shapes {lines.shape[1:]} and {vehicles.shape[1:]}")
            self._encoding.require_valid("lines", lines)
            self._encoding.require_valid("vehicles", vehicles)
        except ValueError as error:
            raise InputError(f"a chromosome must be valid for the instance, but one has {error}") from None
        return lines, vehicles
