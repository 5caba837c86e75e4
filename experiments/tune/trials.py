"""The search for settings. Its state is one `tuning/1` file, from which Optuna's study is rebuilt."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import optuna
import pydantic
from optuna.trial import TrialState

from dairy import InputError
from dairy.io.files import write_json
from experiments.runs.added_settings import is_implied
from experiments.runs.folder import read_document
from experiments.runs.keys import listed_problems
from experiments.tune.space import Space

FORMAT = "tuning/1"
RANDOM_TRIALS = 5
"""The first trials are drawn at random and never pruned."""
BEST_SHARE = 0.3
"""A setting matters as far as its values in this share of the best trials differ from those in all."""


class Trial(pydantic.BaseModel, extra="forbid", frozen=True):
    """Settings with their costs on the training cases, as far as they got."""

    settings: dict[str, Any]
    costs: list[float] = pydantic.Field(min_length=1)
    pruned: bool

    @property
    def score(self) -> float:
        """The geometric mean of the costs."""
        return score(self.costs)


def score(costs: Iterable[float]) -> float:
    """The geometric mean, so that each instance counts alike; 1 is added to each cost to allow for 0."""
    return math.expm1(fmean(map(math.log1p, costs)))


class Trials:
    """The finished trials of a folder. One that a kill cut short is drawn again, with the same settings."""

    def __init__(self, path: Path, space: Space, seed: int, identity: dict[str, Any]) -> None:
        self._path, self._space, self._seed, self._identity = path, space, seed, identity
        self.finished = self._read()
        optuna.logging.set_verbosity(optuna.logging.WARNING)

    @property
    def best(self) -> Trial:
        """The complete trial with the lowest score."""
        return min((trial for trial in self.finished if not trial.pruned), key=lambda trial: trial.score)

    def ask(self) -> optuna.Trial | None:
        """A trial of settings that no finished one has, or None if the space has none left.

        Only the seed and the finished trials decide it, so a resumed tuning repeats.
        """
        seed = int(np.random.SeedSequence([self._seed, len(self.finished)]).generate_state(1)[0])
        study = self._study(seed)
        tried = [trial.settings for trial in self.finished]
        if self._space.draw(asked := study.ask()) not in tried:
            return asked
        untried = (
            values for values in self._space.shuffled(np.random.default_rng(seed)) if values not in tried
        )
        if (values := next(untried, None)) is None:
            return None
        study.enqueue_trial(values)
        self._space.draw(asked := study.ask())
        return asked

    def importances(self) -> dict[str, float]:
        """Each setting's share by PED-ANOVA, largest first; nothing with too few trials that differ.

        A pruned trial counts with its score so far, since the poor ones show most about what matters.
        """
        study = optuna.create_study()
        study.add_trials(
            self._for_optuna(trial.model_copy(update={"pruned": False})) for trial in self.finished
        )
        if len(study.trials) < RANDOM_TRIALS or len({trial.value for trial in study.trials}) < 2:
            return {}
        evaluator = optuna.importance.PedAnovaImportanceEvaluator(target_quantile=BEST_SHARE)
        return optuna.importance.get_param_importances(study, evaluator=evaluator)

    def progress(self, costs: list[float]) -> float:
        """What Optuna is told: the logarithm of the score so far over the first trial's on the same cases.

        Its pruner sets a trial's lowest value at any step against the median at this step, so the values
        must not rise and fall with the instances' sizes.
        """
        first = self.finished[0].costs[: len(costs)] if self.finished else costs
        return math.log1p(score(costs)) - math.log1p(score(first))

    def add(self, trial: Trial) -> None:
        """Add a finished trial, and save them all."""
        self.finished.append(trial)
        trials = [trial.model_dump() for trial in self.finished]
        write_json(self._path, {"format": FORMAT, "identity": self._identity, "trials": trials})

    def _study(self, seed: int) -> optuna.Study:
        study = optuna.create_study(
            direction="minimize",
            sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=RANDOM_TRIALS),
            pruner=optuna.pruners.MedianPruner(n_startup_trials=RANDOM_TRIALS, n_warmup_steps=1),
        )
        study.add_trials(map(self._for_optuna, self.finished))
        return study

    def _for_optuna(self, trial: Trial) -> optuna.trial.FrozenTrial:
        return optuna.trial.create_trial(
            state=TrialState.PRUNED if trial.pruned else TrialState.COMPLETE,
            value=self.progress(trial.costs),
            params=trial.settings,
            distributions=self._space.distributions(trial.settings),
            intermediate_values={
                step: self.progress(trial.costs[: step + 1]) for step in range(len(trial.costs))
            },
        )

    def _read(self) -> list[Trial]:
        if (document := read_document(self._path, FORMAT)) is None:
            return []
        saved = document.get("identity") or {}
        if changed := [key for key, value in self._identity.items() if not _same(saved.get(key), value)]:
            raise InputError(f"{self._path}: these trials differ in {', '.join(changed)}; set another name")
        try:
            return pydantic.TypeAdapter(list[Trial]).validate_python(document.get("trials"))
        except pydantic.ValidationError as error:
            raise InputError(*listed_problems(error)).within(self._path) from None


def _same(saved: Any, now: Any) -> bool:
    """Equal, but for settings that came after the trials were saved and that change nothing."""
    if isinstance(saved, dict) and isinstance(now, dict):
        return saved == {
            key: value for key, value in now.items() if key in saved or not is_implied(key, value)
        }
    return saved == now
