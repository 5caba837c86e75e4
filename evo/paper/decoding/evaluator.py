"""A generation's costs: each chromosome decoded once, in as many threads as the search may use."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import takewhile

import numpy as np

import dairy
from dairy import BrokenPlanError, Instance, Plan
from evo.deap_style.wrapper import Part
from evo.paper.chromosome import Chromosome
from evo.paper.decoding.decoder import Decoder, DecoderFactory

_MOST_REMEMBERED_BYTES = 8 * 2**20


class Evaluator:
    """One search's decoder, with a check of what it returns."""

    def __init__(
        self,
        factory: DecoderFactory,
        instance: Instance,
        rng: np.random.Generator,
        workers: int = 1,
        expired: Callable[[], bool] = bool,
    ) -> None:
        self._part = Part.of("decoder", factory)
        self.decoder = self._part(instance, rng)
        if not isinstance(self.decoder, Decoder):
            raise self._part.refusal("make an evo.Decoder", f"makes a {type(self.decoder).__name__}")
        self._is_ours = type(self.decoder).__module__.startswith("evo.")
        self._instance, self._workers, self._expired = instance, workers, expired
        self._pool = ThreadPoolExecutor(workers - 1, "decoder") if workers > 1 else None
        self._known: dict[bytes, float] = {}

    def costs(self, chromosomes: Sequence[Chromosome]) -> list[float]:
        """The cost of each, or of the first few if the budget expires on the way.

        A converged population breeds mostly chromosomes that it has bred before, which are looked up.
        """
        keys = [lines.tobytes() + vehicles.tobytes() for lines, vehicles in chromosomes]
        if keys and len(self._known) * len(keys[0]) > _MOST_REMEMBERED_BYTES:
            self._known = {key: self._known[key] for key in keys if key in self._known}
        known = self._known
        new = {key: one for key, one in zip(keys, chromosomes, strict=True) if key not in known}
        known.update(zip(new, self._in_rounds(list(new.values())), strict=False))
        return list(map(known.__getitem__, takewhile(known.__contains__, keys)))

    def plan(self, chromosome: Chromosome) -> Plan | None:
        """The chromosome's checked plan, or None if it stands for no valid plan."""
        with self._blaming_an_outsider():
            plan = self.decoder.plan(*self._safe([chromosome]))
            if isinstance(plan, Plan):
                return plan if self._is_ours else dairy.certify(self._instance, plan)
        if plan is not None or self.decode([chromosome]) != [math.inf]:
            raise self._part.refusal("return a plan where it gives a cost", f"returned {plan!r:.60}")
        return None

    def decode(self, chromosomes: Sequence[Chromosome]) -> list[float]:
        """The cost of each, in the calling thread and with nothing looked up."""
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

    def _in_rounds(self, chromosomes: list[Chromosome]) -> Iterator[float]:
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
