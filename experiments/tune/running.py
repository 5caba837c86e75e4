"""One tuning from its command line to a ready config and a verdict."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from omegaconf import OmegaConf

import dairy
import evo
from dairy import InputError, Instance
from dairy.io.files import write_atomically
from experiments.config.hydra_app import CommandLine, parse
from experiments.config.overrides import overrides_for
from experiments.config.settings import RunSettings
from experiments.console.exit_status import DONE, FAILED, run_command
from experiments.console.signals import interruptible
from experiments.job import earlier_manifest
from experiments.runs.manifest import Manifest
from experiments.sweeps.launch import Job
from experiments.sweeps.parent_run import Campaign, Parent
from experiments.tracking.upload import log_metrics, track
from experiments.tune.definition import LIMITS, Tuning
from experiments.tune.trials import Trial, Trials, score
from experiments.tune.verdict import judge

TRIALS, CONFIG, VERDICT = "trials.json", "conf/ga/tuned.yaml", "verdict.txt"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _run(parse("tune", argv)))


def _run(command: CommandLine) -> int:
    campaign = Campaign.read(command, "tune")
    tuning = campaign.definition(Tuning)
    campaign.refuse_overrides_of(["seed", "instance_seed", *tuning.space, *(f"ga.{key}" for key in LIMITS)])
    tuner = _Tuner(campaign, tuning)
    for extreme in tuning.extremes:
        tuner.settings(extreme)
    training, default = tuner.training_instances(), tuner.settings({})
    # More trials, or other test cases, carry on from the trials so far.
    lasting = tuning.model_dump(exclude={"trials", "test"})
    identity = lasting | {
        "default": default.manifest.settings,
        "instances": list(map(dairy.fingerprint, training)),
    }
    trials = Trials(campaign.folder / TRIALS, tuning, json.loads(json.dumps(identity)))
    with campaign.parent_run(lasting, default.manifest.experiment, [TRIALS, CONFIG, VERDICT]) as parent:
        for number in range(max(tuning.trials, len(trials.finished))):
            if number == len(trials.finished):
                trials.add(tuner.run_trial(trials, training))
            tuner.log_trial(number, trials.finished[number], parent.manifest)
        tuner.write_config(trials.best)
        tuner.test(trials.best, parent)
    print(f"\nfiles: {campaign.folder}\nuse it with: --config-dir {campaign.folder / 'conf'} ga=tuned")
    return FAILED if parent.error else DONE


@dataclass(frozen=True)
class _Tuner:
    campaign: Campaign
    tuning: Tuning

    def overrides(self, values: Mapping[str, Any]) -> list[str]:
        given = [*self.tuning.overrides, *self.campaign.run_overrides, *self.tuning.budget_overrides]
        chosen = (text for key, value in values.items() for text in overrides_for(key, value))
        return ["exact=none", "report=false", *given, *chosen]

    def settings(self, values: Mapping[str, Any]) -> RunSettings:
        return self.campaign.settings(self.overrides(values))

    def training_instances(self) -> list[Instance]:
        training, test = (
            [self._instance(seed) for seed in cases.instance_seeds]
            for cases in (self.tuning.training, self.tuning.test)
        )
        if set(map(dairy.fingerprint, training)) & set(map(dairy.fingerprint, test)):
            raise InputError("tune: training and test share an instance, so the test would prove nothing")
        return training

    def run_trial(self, trials: Trials, training: list[Instance]) -> Trial:
        asked, costs = trials.ask(), list[float]()
        if (variant := self.settings(asked.params).variant) is None:
            raise InputError("ga=none leaves nothing to tune")
        evo.warm_up(variant)
        cases = list(product(self.tuning.training.seeds, training))
        for step, (seed, instance) in enumerate(cases):
            with interruptible() as interrupted:
                costs.append(evo.solve(instance, variant, seed=seed, interrupted=interrupted).plan.cost)
            if interrupted():
                raise KeyboardInterrupt
            asked.report(trials.progress(costs), step)
            if asked.should_prune():
                break
        return Trial(settings=asked.params, costs=costs, pruned=len(costs) < len(cases))

    def log_trial(self, number: int, trial: Trial, parent: Manifest) -> None:
        outcome = f"pruned after {len(trial.costs)} runs" if trial.pruned else f"score {trial.score:,.2f}"
        print(f"trial {number}: {outcome}; {_listed(trial)}", flush=True)
        folder = self.campaign.folder / "trials" / str(number)
        manifest = Manifest(
            name=f"trial {number}",
            experiment=parent.experiment,
            settings=trial.settings,
            tags={"kind": "trial", "pruned": str(trial.pruned).lower()},
            parent_run_id=parent.mlflow_run_id,
        ).closed("finished")
        if (earlier := earlier_manifest(folder)) and earlier.settings == trial.settings:
            if earlier.logged and earlier.parent_run_id == parent.mlflow_run_id:
                return
            manifest = earlier.changed(parent_run_id=parent.mlflow_run_id)
        steps = [{"training_score": score(trial.costs[: step + 1])} for step in range(len(trial.costs))]
        log_metrics(track(folder, manifest), steps)

    def write_config(self, best: Trial) -> None:
        node = OmegaConf.create(self.settings(best.settings).resolved_config).ga
        text = f"# Tuned by experiments.tune, for the budget that it states.\n{OmegaConf.to_yaml(node)}"
        write_atomically(self.campaign.folder / CONFIG, text)
        print(f"best: {_listed(best)}", flush=True)

    def test(self, best: Trial, parent: Parent) -> None:
        cases, groups = self.tuning.test, {"tuned": best.settings, "default": {}}
        jobs = [
            Job(
                self.overrides(groups[group] | {"instance_seed": instance_seed, "seed": seed}),
                f"{group} instance_seed={instance_seed} seed={seed}",
                {"group": group},
            )
            for group, instance_seed, seed in product(groups, cases.instance_seeds, cases.seeds)
        ]
        reports = self.campaign.launch(jobs, parent)
        if parent.error:
            return
        costs = np.reshape(
            [report.result["cost"] for report in reports if report.result], (2, -1, len(cases.seeds))
        )
        verdict = judge(*costs)
        write_atomically(self.campaign.folder / VERDICT, f"{verdict}\n")
        log_metrics(parent.manifest, [{f"test_{key}": value for key, value in verdict._asdict().items()}])
        print(f"\n{verdict}")

    def _instance(self, instance_seed: int) -> Instance:
        settings = self.settings({"instance_seed": instance_seed})
        return settings.uncertainty.apply(settings.instance)


def _listed(trial: Trial) -> str:
    return " ".join(
        f"{key}={value:.3g}" if isinstance(value, float) else f"{key}={value}"
        for key, value in trial.settings.items()
    )
