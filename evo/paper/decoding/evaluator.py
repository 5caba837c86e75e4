"""A generation's costs: each chromosome decoded once, in as many threads as the search may use."""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import takewhile
from typing import Any

import numpy as np

import dairy
from dairy import BrokenPlanError, Instance, Plan
from evo.deap_style.wrapper import Part
from evo.paper.chromosome import Chromosome
from evo.paper.decoding.decoder import Decoder, DecoderFactory
from evo.paper.decoding.paper import PaperDecoder
from evo.paper.decoding.scoring import GreedyScores, checked_score, for_decoders

_MOST_REMEMBERED_BYTES = 8 * 2**20


log = logging.getLogger(__name__)


class Evaluator:
    """One search's decoder, with a check of what it returns.

    Where the decoder's cost is not all that counts, chromosomes get an `evo.Score` in place of a cost.
    """

    def __init__(
        self,
        factory: DecoderFactory,
        instance: Instance,
        rng: np.random.Generator,
        workers: int = 1,
        expired: Callable[[], bool] = bool,
        objectives: Sequence[str] = (),
    ) -> None:
        self._part = Part.of("decoder", factory)
        self._with_rules, self._instance = for_decoders(instance)
        self.decoder = self._part(self._instance, rng)
        if not isinstance(self.decoder, Decoder):
            raise self._part.refusal("make an evo.Decoder", f"makes a {type(self.decoder).__name__}")
        self._is_ours = type(self.decoder).__module__.startswith("evo.")
        self._objectives, self._workers, self._expired = objectives, workers, expired
        self._scored = bool(objectives or self._with_rules.prices or self._with_rules.constraint_rows)
        self._greedy: GreedyScores | None = None
        if self._scored and type(self.decoder) is PaperDecoder:
            self._greedy = GreedyScores(self.decoder, self._with_rules, objectives)
        self._pool = ThreadPoolExecutor(workers - 1, "decoder") if workers > 1 else None
        self._known: dict[bytes, Any] = {}
        self._lowest, self._misprices = math.inf, False

    def costs(self, chromosomes: Sequence[Chromosome]) -> list[Any]:
        """The cost or score of each, or of the first few if the budget expires on the way.

        A converged population breeds mostly chromosomes that it has bred before, which are looked up.
        """
        keys = [lines.tobytes() + vehicles.tobytes() for lines, vehicles in chromosomes]
        if keys and len(self._known) * len(keys[0]) > _MOST_REMEMBERED_BYTES:
            self._known = {key: self._known[key] for key in keys if key in self._known}
        known = self._known
        new = {key: one for key, one in zip(keys, chromosomes, strict=True) if key not in known}
        known.update(zip(new, self._in_rounds(list(new.values())), strict=False))
        costs = list(map(known.__getitem__, takewhile(known.__contains__, keys)))
        if costs and not (self._is_ours or self._scored):
            self._verify(chromosomes[int(np.argmin(costs))], min(costs))
        return costs

    def details(self, chromosome: Chromosome) -> dict[str, Any]:
        """The decoder's details, and its name as `unchecked_fitness` if its costs are not its plans'."""
        details = (self._greedy or self.decoder).details(*self._safe([chromosome]))
        return details | ({"unchecked_fitness": self._part.name} if self._misprices else {})

    def plan(self, chromosome: Chromosome) -> Plan | None:
        """The chromosome's checked plan, or None if it stands for no valid plan.

        It may miss constraints, and its cost lacks the prices that did not fold.
        """
        with self._blaming_an_outsider():
            plan = (self._greedy or self.decoder).plan(*self._safe([chromosome]))
            if isinstance(plan, Plan):
                return plan if self._is_ours else dairy.certify(self._instance, plan)
        if plan is not None or self._decoders_costs([chromosome]) != [math.inf]:
            raise self._part.refusal("return a plan where it gives a cost", f"returned {plan!r:.60}")
        return None

    def decode(self, chromosomes: Sequence[Chromosome]) -> list[Any]:
        """The cost or score of each, in the calling thread and with nothing looked up."""
        if self._greedy:
            return self._greedy.scores(chromosomes)
        if self._scored:
            return [checked_score(self._with_rules, self._objectives, self.plan(one)) for one in chromosomes]
        return self._decoders_costs(chromosomes)

    def _verify(self, chromosome: Chromosome, cost: float) -> None:
        """Hold each new lowest cost against the checker's, since the curves of a run are made of these."""
        if cost < self._lowest and not self._misprices:
            self._lowest, plan = cost, self.plan(chromosome)
            if plan and not math.isclose(cost, plan.cost, rel_tol=1e-6, abs_tol=1e-3):
                self._misprices = True
                log.warning(
                    "the decoder %s gives a cost of %.10g for a plan that costs %.10g, so the history "
                    "shows the search's own fitness and not checked costs",
                    *(self._part.name, cost, plan.cost),
                )

    def _decoders_costs(self, chromosomes: Sequence[Chromosome]) -> list[float]:
        with self._blaming_an_outsider():
            returned = self.decoder.costs(self._safe(chromosomes))
        costs = np.asarray(returned)
        if (
            costs.shape != (len(chromosomes),)
            or costs.dtype.kind not in "iuf"
            or not (costs > -math.inf).all()
        ):
            raise self._part.refusal("return a cost for each chromosome", f"returned {returned!r:.60}")
        return costs.astype(float).tolist()

    def close(self) -> None:
        """End the threads."""
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _in_rounds(self, chromosomes: list[Chromosome]) -> Iterator[Any]:
        size = max(min(self.decoder.batch_size, math.ceil(len(chromosomes) / self._workers)), 1)
        batches = [chromosomes[first : first + size] for first in range(0, len(chromosomes), size)]
        for first in range(0, len(batches), self._workers):
            if first and self._expired():
                return
            own, *others = batches[first : first + self._workers]
            elsewhere = self._pool.map(self.decode, others) if self._pool else ()
            for costs in (self.decode(own), *elsewhere):
                yield from costs

    def _safe(self, chromosomes: Sequence[Chromosome]) -> Sequence[Chromosome]:
        return chromosomes if self._is_ours else [Chromosome(*map(np.copy, one)) for one in chromosomes]

    @contextmanager
    def _blaming_an_outsider(self) -> Iterator[None]:
        try:
            yield
        except BrokenPlanError as error:
            if self._is_ours:
                raise
            raise self._part.refusal("return valid plans", f"does not: {error}") from error
