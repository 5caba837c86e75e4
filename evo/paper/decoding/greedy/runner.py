"""Calls the decoders' kernel from Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from dairy.instance import Floats
from dairy.support.packing import packed
from evo.paper.chromosome import Genes
from evo.paper.decoding.greedy.arrays import Draft, Problem, empty_draft
from evo.paper.decoding.greedy.decode import METHODS, decode_all


class Runner:
    """Decodes valid strings for one problem, from any number of threads.

    Packing a work space takes longer than decoding a chromosome, so work spaces are used again.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self._packed = problem, packed(problem)
        self._spare: list[Draft] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Runner, (self.problem,)  # What is packed holds addresses of this process.

    def costs(self, lines: Genes, vehicles: Genes, method: str) -> Floats:
        """The cost of each of a stack of chromosomes."""
        costs = np.empty(len(lines))
        with self._work_space() as draft:
            decode_all(self._packed, draft, lines, vehicles, METHODS.index(method), costs)
        return costs

    def drafts(self, lines: Genes, vehicles: Genes, method: str) -> Iterator[tuple[float, Draft]]:
        """The cost and the plan of each. A draft is valid only until the next is asked for."""
        cost = np.empty(1)
        with self._work_space() as draft:
            for one in zip(lines[:, None], vehicles[:, None], strict=True):
                decode_all(self._packed, draft, *one, METHODS.index(method), cost)
                yield float(cost[0]), draft

    @contextmanager
    def _work_space(self) -> Iterator[Draft]:
        try:
            draft = self._spare.pop()
        except IndexError:
            draft = packed(empty_draft(self.problem))
        yield draft
        self._spare.append(draft)
