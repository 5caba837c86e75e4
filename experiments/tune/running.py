"""One tuning from its command line to a ready config and a verdict."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import optuna
from omegaconf import OmegaConf

import dairy
import evo
from dairy import InputError, Instance
from dairy.support.atomic import write_atomically
from experiments.config.hydra_app import CommandLine, parse
from experiments.config.overrides import label, overrides_for
from experiments.config.settings import RunSettings
from experiments.console.exit_status import DONE, FAILED, run_command
from experiments.console.secrets import without_nested_secrets
from experiments.console.signals import interruptible
from experiments.console.table_files import write_numbers
from experiments.job import earlier_manifest, warm_up
from experiments.runs.front_numbers import front_numbers, loss
from experiments.runs.manifest import Manifest
from experiments.sweeps.campaign import LIMIT_KEYS, Campaign, source_override
from experiments.sweeps.jobs import Job
from experiments.sweeps.parent_run import ParentRun
from experiments.tracking.fluent import users_calls_to
from experiments.tracking.upload import log_metrics, track
from experiments.tune.definition import Tuning
from experiments.tune.space import Space
from experiments.tune.trials import Trial, Trials, score
from experiments.tune.validation import validate

TRIALS, CONFIG, VERDICT, IMPORTANCE = "trials.json", "conf/ga/tuned.yaml", "verdict.txt", "importance.csv"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _run(parse("tune", argv)))


def _run(command: CommandLine) -> int:
    campaign = Campaign.read(command, "tune")
    tuning = campaign.definition(Tuning, **_split_instances(campaign))
    campaign.refuse_overrides_of(["seed", "instance_seed", *tuning.space, *LIMIT_KEYS])
    tuner = _Tuner(campaign, tuning)
    space = Space(tuning, tuner.has_key)
    for extreme in space.extremes():
        tuner.settings(extreme)
    training, default = tuner.training_instances(), tuner.settings({})
    if default.variant is None:
        raise InputError("ga=none leaves nothing to tune")
    # More trials, or other test cases, carry on from the trials so far.
    lasting = tuning.model_dump(exclude={"trials", "test"})
    identity = lasting | {
        "default": default.manifest.settings,
        "instances": list(map(dairy.fingerprint, training)),
    }
    identity = without_nested_secrets(json.loads(json.dumps(identity)))
    trials = Trials(campaign.folder / TRIALS, space, tuning.seed, identity)
    with campaign.parent_run(
        lasting, default.manifest.experiment, [TRIALS, CONFIG, VERDICT, IMPORTANCE]
    ) as parent:
        for number in range(max(tuning.trials, len(trials.finished))):
            if number == len(trials.finished):
                if (asked := trials.ask()) is None:
                    print(f"the space has only {number} settings, and each has been run")
                    break
                trials.add(tuner.run_trial(asked, trials, training))
            tuner.log_trial(number, trials.finished[number], parent.manifest)
        tuner.write_config(trials.best)
        parent.tag({"best": _listed(trials.best)})
        tuner.report_importances(trials.importances(), parent.manifest)
        tuner.test(trials.best, parent)
    print(f"\nfiles: {campaign.folder}\nuse it with: --config-dir {campaign.folder / 'conf'} ga=tuned")
    return FAILED if parent.error else DONE


def _split_instances(campaign: Campaign) -> dict[str, Any]:
    """The files of `instance=glob(...)` go in turn to training and to the test."""
    if len(campaign.instances) == 1:
        raise InputError("instance: a tuning needs at least two files, one to train on and one to test on")
    shares = {"training": campaign.instances[::2], "test": campaign.instances[1::2]}
    return {
        part: {**(campaign.node.get(part) or {}), "instances": list(files)}
        for part, files in shares.items()
        if files
    }


@dataclass(frozen=True)
class _Tuner:
    campaign: Campaign
    tuning: Tuning

    def overrides(self, values: Mapping[str, Any], source: int | str | None = None) -> list[str]:
        given = [*self.tuning.overrides, *self.campaign.run_overrides, *self.tuning.budget.overrides]
        chosen = (text for key, value in values.items() for text in overrides_for(key, value))
        return [
            "exact=none",
            "report=false",
            *given,
            *chosen,
            *([] if source is None else [source_override(source)]),
        ]

    def settings(self, values: Mapping[str, Any], source: int | str | None = None) -> RunSettings:
        return self.campaign.settings(self.overrides(values, source))

    def has_key(self, choices: Mapping[str, Any], key: str) -> bool:
        config = OmegaConf.create(self.settings(choices).resolved_config)
        return OmegaConf.select(config, key, default=..., throw_on_resolution_failure=False) is not ...

    def training_instances(self) -> list[Instance]:
        training, test = (
            [self._instance(source) for source in cases.sources()]
            for cases in (self.tuning.training, self.tuning.test)
        )
        if set(map(dairy.fingerprint, training)) & set(map(dairy.fingerprint, test)):
            raise InputError("tune: training and test share an instance, so the test would prove nothing")
        return training

    def run_trial(self, asked: optuna.Trial, trials: Trials, training: list[Instance]) -> Trial:
        variant, costs = self.settings(asked.params).variant, list[float]()
        assert variant is not None
        warm_up(self.settings(asked.params))
        objectives = self.settings(asked.params).objectives
        cases = list(product(self.tuning.training.seeds, training))
        for step, (seed, instance) in enumerate(cases):
            with interruptible() as interrupted, users_calls_to(None):
                found = evo.solve(
                    instance, variant, seed=seed, interrupted=interrupted, objectives=objectives
                )
            costs.append(loss(front_numbers(found.front, None, None, None) | {"cost": found.plan.cost}))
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
            name=f"trial {number}: {_listed(trial)}",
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

    def report_importances(self, shares: Mapping[str, float], parent: Manifest) -> None:
        if not shares:
            print("too few trials differ to tell which settings mattered")
            return
        write_numbers(self.campaign.folder / IMPORTANCE, ["setting", "importance"], list(shares.items()))
        print("what mattered:", ", ".join(f"{key} {share:.0%}" for key, share in shares.items()), flush=True)
        log_metrics(parent, [{f"importance {key}": share for key, share in shares.items()}])

    def test(self, best: Trial, parent: ParentRun) -> None:
        cases, groups = self.tuning.test, {"tuned": best.settings, "default": {}}
        if self.settings(best.settings).manifest.settings == self.settings({}).manifest.settings:
            self._conclude("The best settings are the default, so there is nothing to test.")
            return
        jobs = [
            Job(
                self.overrides(groups[group] | {"seed": seed}, source),
                f"{group} {label([source_override(source)])} seed={seed}",
                {"group": group},
            )
            for group, source, seed in product(groups, cases.sources(), cases.seeds)
        ]
        reports = self.campaign.launch(jobs, parent)
        parent.note_unfinished(reports)
        if parent.error:
            return
        costs = np.reshape(
            [loss(report.result) for report in reports if report.result], (2, -1, len(cases.seeds))
        )
        validation = validate(*costs)
        log_metrics(parent.manifest, [{f"test_{key}": value for key, value in validation._asdict().items()}])
        self._conclude(str(validation))

    def _conclude(self, text: str) -> None:
        write_atomically(self.campaign.folder / VERDICT, f"{text}\n")
        print(f"\n{text}")

    def _instance(self, source: int | str) -> Instance:
        settings = self.settings({}, source)
        return settings.uncertainty.apply(settings.instance)


def _listed(trial: Trial) -> str:
    return " ".join(
        f"{key}={value:.3g}" if isinstance(value, float) else f"{key}={value}"
        for key, value in trial.settings.items()
    )
