"""The paper's fitness: the better of what its two decoders make of a chromosome."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dairy import InputError, Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from dairy.instance import Floats
from evo.paper.chromosome import Chromosome, Encoding, Genes, stacked
from evo.paper.decoding.counting import Counted
from evo.paper.decoding.decoder import Decoder
from evo.paper.decoding.greedy.arrays import Draft, draft_copy, problem_of
from evo.paper.decoding.greedy.decode import METHODS
from evo.paper.decoding.greedy.runner import Runner

_ORDERS_A_BATCH = 2_000_000
"""Chromosomes times orders that take some tens of milliseconds to decode."""


class PaperDecoder(Decoder):
    """The greedy decoders PBD and PBA of Javadi et al. (2024), section 5.1.3. The cheaper plan counts.

    Args:
        instance: The problem. It may use no `dairy.Rule` but `BASE_PER_UNIT`.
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
        self._runner = Runner(problem_of(instance, line_order=rng.permutation(instance.size["lines"])))
        plant = self._runner.problem.plant
        self._members = [products.tolist() for products in np.split(plant.members, plant.first_member[1:-1])]

    def costs(self, chromosomes: Sequence[Chromosome]) -> Sequence[float]:
        """The cost of each chromosome's cheaper plan."""
        return self._costs_by_method(chromosomes).min(axis=0).tolist()

    def plan(self, chromosome: Chromosome) -> Plan | None:
        """The cheaper plan, checked. None if opening stock overfills the store on these routes."""
        return self._plan_by(self._winner(chromosome), chromosome)

    def _plan_by(self, method: str, chromosome: Chromosome) -> Plan | None:
        cost, draft = self._draft(chromosome, method)
        return None if cost == math.inf else self._assembled(draft)

    def details(self, chromosome: Chromosome) -> dict[str, Any]:
        """The method with the cheaper plan, as `decoder`."""
        return {"decoder": self._winner(chromosome)}

    def _counted(self, chromosomes: Sequence[Chromosome]) -> list[Counted]:
        """What each of `methods` makes of the chromosomes."""
        strings = self._checked(chromosomes)
        return [Counted(self.instance, self._runner, *strings, name) for name in self.methods]

    def _winner(self, chromosome: Chromosome) -> str:
        return self.methods[self._costs_by_method([chromosome]).argmin()]

    def _costs_by_method(self, chromosomes: Sequence[Chromosome]) -> Floats:
        strings = self._checked(chromosomes)
        return np.array([self._runner.costs(*strings, method) for method in self.methods])

    def _draft(self, chromosome: Chromosome, method: str) -> tuple[float, Draft]:
        (found,) = [
            (cost, draft_copy(draft))
            for cost, draft in self._runner.drafts(*self._checked([chromosome]), method)
        ]
        return found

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
