"""A chromosome's cost and plan: the better of what the two decoders make of it."""

from collections.abc import Iterator, Sequence

import numpy as np

from dairy import InputError, Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from dairy.instance import Floats, Ints
from evo.paper.arrays import Genes, empty_draft, problem_of
from evo.paper.chromosome import Chromosome, stacked
from evo.paper.decoding.decoders import DECODERS, decode_all


class Fitness:
    """The decoders, bound to one instance and to the order in which PBD takes its lines."""

    def __init__(self, instance: Instance, line_order: Ints) -> None:
        self._instance = instance
        self._problem = problem_of(instance, line_order)
        self._draft = empty_draft(self._problem)
        self._recent: dict[bytes, float] = {}

    def __call__(self, chromosomes: Sequence[Chromosome]) -> list[float]:
        """The fitness of each. A converged population breeds mostly copies, which are decoded once."""
        keys = [lines.tobytes() + vehicles.tobytes() for lines, vehicles in chromosomes]
        known = {key: self._recent[key] for key in keys if key in self._recent}
        if new := {key: one for key, one in zip(keys, chromosomes, strict=True) if key not in known}:
            known.update(zip(new, self.costs(list(new.values())).min(axis=0).tolist(), strict=True))
        self._recent = known
        return [known[key] for key in keys]

    def costs(self, chromosomes: Sequence[Chromosome]) -> Floats:
        """`[decoders, chromosomes]`: the cost of each plan."""
        strings = self._checked(chromosomes)
        costs = np.empty((len(DECODERS), len(chromosomes)))
        for decoder, row in enumerate(costs):
            decode_all(self._problem, self._draft, *strings, decoder, row)
        return costs

    def winner(self, chromosome: Chromosome) -> str:
        """The decoder with the cheaper plan."""
        return DECODERS[self.costs([chromosome]).argmin()]

    def plan(self, chromosome: Chromosome, decoder: str | None = None) -> Plan:
        """The checked plan of a decoder, by default the winner."""
        index = DECODERS.index(decoder or self.winner(chromosome))
        decode_all(self._problem, self._draft, *self._checked([chromosome]), index, np.empty(1))
        tours = self._draft.tours
        routes = [
            (day, vehicle, tours.stops[day, vehicle, : tours.length[day, vehicle]].tolist())
            for day, vehicle in np.argwhere(tours.length)
        ]
        return assemble_plan(self._instance, self._lots(), routes, tours.deliveries)

    def _lots(self) -> Iterator[tuple[int, int, int, float]]:
        plant, output = self._problem.plant, self._draft.output
        for day, line in np.argwhere(output.length):
            for family in output.sequence[day, line, : output.length[day, line]]:
                for product in plant.members[plant.first_member[family] : plant.first_member[family + 1]]:
                    if (quantity := output.quantity[day, line, product]) > 0:
                        yield day, line, product, quantity

    def _checked(self, chromosomes: Sequence[Chromosome]) -> tuple[Genes, Genes]:
        """Kernels do not check their indices, and a crossover may come from outside."""
        _, line_count, families = self._problem.plant.ready.shape
        line_shapes = {one.lines.shape for one in chromosomes}
        if len(line_shapes) > 1 or line_shapes.pop()[:-1] != (line_count,):
            raise InputError("line_crossover must return arrays of the parents' shape")
        if {one.vehicles.shape for one in chromosomes} != {self._draft.tours.stops.shape[1:]}:
            raise InputError("vehicle_crossover must return arrays of the parents' shape")
        lines, vehicles = stacked(chromosomes)
        if lines.min() < 0 or lines.max() >= families:
            raise InputError("line_crossover must return genes that are families")
        if (np.sort(vehicles, axis=2) != np.arange(vehicles.shape[2])).any():
            raise InputError("vehicle_crossover must return a permutation of the centers in each row")
        return lines, vehicles
