"""The settings of a repeat: the stored config, and not today's defaults, with the user's overrides."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf, open_dict, read_write

import dairy
from dairy import InputError, Instance
from experiments.config.hydra_app import CommandLine
from experiments.config.overrides import key_of, label, literal_text, root_key
from experiments.config.settings import RunSettings, read_settings
from experiments.rerun.original import Original
from experiments.runs.added_settings import is_added

log = logging.getLogger(__name__)

STORED_CONFIG = "stored_run"
GENERATOR_KEYS = {"size", "profile", "instance_seed"}


def compose(command: CommandLine, original: Original) -> DictConfig:
    """The stored config under the command line's overrides. Choosing from a group replaces that part."""
    values, choices = _escaped(original.values), original.choices
    if experiment := os.environ.get("MLFLOW_EXPERIMENT_NAME"):
        values["tracking"]["experiment"] = literal_text(experiment)
    stored = OmegaConf.create({"defaults": ["hydra/commands", "_self_"], **values})
    if "instance" in map(key_of, command.overrides):
        stored.suite = None
    chosen = [
        text for text in command.overrides if root_key(text) != "hydra" and _options(command, key_of(text))
    ]
    if chosen:
        _choose(command, chosen, stored, choices)
    ConfigStore.instance().store(STORED_CONFIG, stored)
    # A key that came after the run is not in its config, and needs no + for all that.
    others = [
        f"{'++' * is_added(text.partition('=')[0])}{text}" for text in command.overrides if text not in chosen
    ]
    config = command.compose(others, STORED_CONFIG)
    with read_write(config.hydra), open_dict(config.hydra):
        config.hydra.runtime.choices.update(choices)
    return config


def settings_of(command: CommandLine, config: DictConfig, original: Original) -> RunSettings:
    """The checked settings, on the stored instance and start plan unless the overrides name others."""
    changed = set(map(root_key, command.overrides))
    start = None if "start" in changed else original.start
    if changed & {"instance", "rounding"} or (
        original.values.get("instance") is None and changed & GENERATOR_KEYS
    ):
        instance = None
    else:
        instance = original.given or _given_at_release_1(config, original, changed)
    settings = read_settings(config, instance, start)
    apart = label(text for text in command.overrides if root_key(text) != "hydra")
    manifest = settings.manifest.changed(
        name=f"{apart}: rerun of {original.manifest.name}" if apart else original.manifest.name,
        tags=settings.manifest.tags
        | {
            "rerun_of": original.manifest.mlflow_run_id or original.manifest.key,
            "mlflow.source.name": "experiments.rerun",
        },
    )
    return replace(settings, manifest=manifest)


def _given_at_release_1(config: DictConfig, original: Original, changed: set[str]) -> Instance:
    """Such a run has only the instance after uncertainty, to which it must not be applied again."""
    tags = original.manifest.tags
    if original.solved and tags.get("source_hash") == tags.get("instance_hash"):
        return original.solved
    try:
        instance = read_settings(config, start=original.start).given
        if dairy.fingerprint(instance) == tags.get("source_hash"):
            return instance
        cause = "the instance that it names has changed"
    except InputError as error:
        if original.solved is None:
            raise
        cause = str(error)
    if original.solved is None or "uncertainty" in changed:
        raise InputError(f"this run did not store its instance from before uncertainty, and {cause}")
    config.uncertainty.alpha = 1.0
    read_settings(config, original.solved, original.start)  # Other faults are reported first.
    log.warning("%s. The run is repeated on its instance after uncertainty, so it has no penalty", cause)
    return original.solved


def _choose(command: CommandLine, chosen: Sequence[str], stored: DictConfig, choices: dict[str, str]) -> None:
    # The run's own variant decides which groups below `ga` there are.
    variant = [f"ga={choices['ga']}"] if choices.get("ga") in _options(command, "ga") else []
    fresh = command.compose([*variant, *chosen])
    for group in sorted(map(key_of, chosen)):
        if (part := OmegaConf.select(fresh, key := group.replace("/", "."))) is None:
            raise InputError(f"{group}: a rerun cannot choose from this group; set its keys one by one")
        OmegaConf.update(stored, key, part, merge=False)
        for name in {*choices, *fresh.hydra.runtime.choices}:
            if f"{name}/".startswith(f"{group}/"):
                choices.pop(name, None)
                if choice := fresh.hydra.runtime.choices.get(name):
                    choices[name] = choice


def _options(command: CommandLine, group: str) -> list[str]:
    return command.hydra.config_loader.get_group_options(group)


def _escaped(value: Any) -> Any:
    """A stored config is resolved already, so a `${` in it is text."""
    if isinstance(value, dict):
        return {key: _escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_escaped, value))
    return literal_text(value) if isinstance(value, str) else value
