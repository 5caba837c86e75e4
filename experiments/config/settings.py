"""From a composed Hydra config to checked settings, before any work is done."""

import hashlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import pydantic
from hydra.core.hydra_config import HydraConfig
from hydra.core.utils import env_override
from hydra.errors import InstantiationException
from hydra.utils import instantiate
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

import dairy
import evo
import exact
from dairy import InputError, Instance, Plan, Stochastic, Uncertainty
from dairy.io.plan_format import plan_to_dict
from experiments import suites
from experiments.config.edits import edited
from experiments.config.overrides import label, root_key
from experiments.config.own_files import own_configs
from experiments.config.unread import unread_keys
from experiments.console.secrets import without_nested_secrets
from experiments.pipeline import require_supported
from experiments.runs import own_code
from experiments.runs.best_known import BestKnown
from experiments.runs.keys import flattened, listed_problems
from experiments.runs.manifest import DEFAULT_EXPERIMENT, Manifest
from experiments.runs.stochastic import StochasticRun
from experiments.tracking.environment import set_environment
from experiments.tracking.provenance import provenance_tags

if TYPE_CHECKING:
    from dairy import Notice

Seed = Annotated[int, pydantic.Field(ge=0, strict=True)]
Text = Annotated[str, pydantic.Field(min_length=1, coerce_numbers_to_str=True)]

_GROUPS = ("size", "profile", "uncertainty", "ga", "exact")
_NOT_IN_NAMES = ("instance", "suite", "cache", "report", "tracking", "hydra")


class _Tracking(pydantic.BaseModel, extra="forbid"):
    experiment: str = pydantic.Field(max_length=250, coerce_numbers_to_str=True)
    tags: dict[Text, Any]


class _PlainKeys(pydantic.BaseModel):
    """The root config's own keys. A user may add others, to interpolate."""

    instance: Text | None
    suite: Text | None = None
    rounding: Text | None = None
    objectives: Any = ("cost",)
    fields: dict[str, Any] = {}
    rules: dict[str, Any] = {}
    start: Text | None = None
    instance_seed: Seed
    seed: Seed
    cache: Text | None
    report: pydantic.StrictBool
    tracking: _Tracking


@dataclass(frozen=True)
class RunSettings:
    """All that one run needs.

    `given` is the instance as it was read or drawn, and `notices` are its reader's. `instance` is the same
    with the keys `fields` and `rules`, before uncertainty.
    """

    given: Instance
    instance: Instance
    uncertainty: Uncertainty | Stochastic
    variant: evo.Variant | None
    reference: exact.Highs | exact.Plain | None
    seed: int
    cache: Path | None
    report: bool
    resolved_config: str
    manifest: Manifest
    start: Plan | None = None
    notices: tuple["Notice", ...] = ()
    objectives: tuple[str, ...] = ("cost",)
    record: BestKnown | None = None
    """The values that the instance's suite ships."""
    forecast: dairy.Forecast | None = None
    warnings: tuple[str, ...] = ()
    own_files: dict[str, bytes] = field(default_factory=dict)
    """The user's modules and configs, by their paths in the run's folder."""

    @property
    def has_own_modules(self) -> bool:
        """Whether any code of the user's takes part."""
        return own_code.MODULES in self.manifest.tags


def read_settings(
    config: DictConfig, instance: Instance | None = None, start: Plan | None = None
) -> RunSettings:
    """Check a config, and load its instance and start plan.

    Args:
        config: The composed config, with its `hydra` node.
        instance: Stands in for the one that the config names, whose file may be gone.
        start: Likewise for the start plan.

    Raises:
        InputError: With all problems.
    """
    values = resolved(config)
    set_environment()  # A user's module may import MLflow.
    parts = _all_or_problems(
        keys=lambda: _plain_keys(values),
        size=lambda: _size(values.get("size")),
        uncertainty=lambda: (
            build(values.get("uncertainty"), "uncertainty", Uncertainty | Stochastic) or Uncertainty()
        ),
        variant=lambda: build(values.get("ga"), "ga", evo.Variant),
        reference=lambda: build(values.get("exact"), "exact", exact.Highs | exact.Plain),
    )
    keys, size, notices = parts.pop("keys"), parts.pop("size"), tuple["Notice", ...]()
    if parts["variant"] is None and parts["reference"] is None:
        raise InputError("ga=none with exact=none leaves nothing to run; choose at least one")
    shipped = suites.chosen_file(keys.suite, keys.instance)
    if instance is None and keys.instance is not None:
        loaded = dairy.load_input(shipped or keys.instance, rounding=keys.rounding)
        instance, notices = loaded.instance, loaded.notices
    elif instance is None:
        instance = dairy.generate(size, values.get("profile", ""), keys.instance_seed)
    given, instance = instance, edited(instance, keys.fields, keys.rules)
    objectives = dairy.require_objectives(instance, keys.objectives)
    instance = dairy.with_distances(instance, objectives)
    if start is None and keys.start is not None:
        start = dairy.load_plan(keys.start, instance)
    solved = parts["uncertainty"].apply(instance)
    require_supported(solved, parts["variant"], parts["reference"], objectives)
    forecast = _forecast(instance, objectives, **parts)
    values = without_nested_secrets(values)
    modules, configs = own_code.own_modules(flattened(values).values()), own_configs(config)
    own = {own_code.MODULES: modules, own_code.CONFIGS: configs}
    tags = _identity(given, solved, start) | {tag: own_code.digests(it) for tag, it in own.items() if it}
    if forecast and (forecast.has_errors or parts["uncertainty"].scenarios):
        # Its costs are not those of the instance, so it shares no best known values with runs on that.
        tags["instance_hash"] = hashlib.sha256(tags["instance_hash"].encode() + forecast.digest).hexdigest()
    return RunSettings(
        forecast=forecast,
        given=given,
        objectives=objectives,
        record=suites.read_record(shipped, solved) if shipped and not forecast else None,
        instance=instance,
        warnings=tuple(unread_keys(config, values, [*_PlainKeys.model_fields, *_GROUPS])),
        seed=keys.seed,
        cache=Path(keys.cache) if keys.cache else None,
        report=keys.report,
        resolved_config=OmegaConf.to_yaml(values),
        manifest=_manifest(config, values, keys, tags),
        start=start,
        notices=notices,
        own_files={
            f"{own_code.CODE}/{tag.removeprefix('own_')}/{name}": text
            for tag in own
            for name, text in own[tag].items()
        },
        **parts,
    )


def _forecast(
    instance: Instance, objectives: tuple[str, ...], uncertainty: Any, variant: Any, reference: Any
) -> dairy.Forecast | None:
    if not isinstance(uncertainty, Stochastic):
        return None
    forecast = uncertainty.forecast(instance)
    if not forecast.is_certain:
        StochasticRun(instance, uncertainty, forecast, variant, reference, objectives)  # It checks them.
    return forecast


def build(node: Any, key: str, expected: Any) -> Any:
    """The object that a config group names with `_target_`, or None if it names none, as `ga=none`."""
    if not isinstance(node, dict | DictConfig) or "_target_" not in node:
        return None
    try:
        built = instantiate(node, _convert_="all")
    except InstantiationException as error:
        cause = error.__cause__ or error
        problems = getattr(cause, "problems", None) or [str(cause).partition("\nfull_key")[0]]
        raise InputError(*(_under(key, node, problem) for problem in problems)) from error
    if not isinstance(built, expected):
        raise InputError(
            f"{key}._target_: {node['_target_']} makes a {type(built).__name__}, not a {key} setting"
        )
    return built


def _under(key: str, node: Any, problem: str) -> str:
    """`pcross must be ...` becomes `ga.pcross must be ...`."""
    first_word = re.split(r"\W", problem, maxsplit=1)[0]
    return f"{key}.{problem}" if first_word in node else f"{key}: {problem}"


def resolved(config: DictConfig) -> dict[str, Any]:
    """The config without its `hydra` node, interpolated as within its job. Raises InputError."""
    HydraConfig.instance().set_config(config)  # For interpolations such as ${hydra:runtime.choices.ga}.
    try:
        own = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
        OmegaConf.copy_cache(config, own)  # So that ${now:...} is one time for all keys and jobs.
        with env_override(config.hydra.job.env_set):
            values: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error
    return values


def _all_or_problems(**readers: Callable[[], Any]) -> dict[str, Any]:
    parts, problems = {}, list[str]()
    for name, read in readers.items():
        try:
            parts[name] = read()
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return parts


def _plain_keys(values: dict[str, Any]) -> _PlainKeys:
    try:
        return _PlainKeys.model_validate(values)
    except pydantic.ValidationError as error:
        raise InputError(*listed_problems(error)) from None


def _size(node: Any) -> str | dairy.Dimensions:
    size = node if isinstance(node, str) else build(node, "size", dairy.Dimensions)
    if size is None:
        raise InputError("size: dimensions can be given only with size=custom")
    return size


def _identity(given: Instance, solved: Instance, start: Plan | None) -> dict[str, str]:
    tags = {
        "instance_name": given.name,
        "instance_hash": dairy.fingerprint(solved),
        "source_hash": dairy.fingerprint(given),
    }
    if start:
        tags["start_hash"] = hashlib.sha256(json.dumps(plan_to_dict(start)).encode()).hexdigest()
    return tags


def _manifest(
    config: DictConfig, values: dict[str, Any], keys: _PlainKeys, identity: dict[str, str]
) -> Manifest:
    runtime = config.hydra.runtime.choices
    choices = {group: choice for group, choice in runtime.items() if not group.startswith("hydra/")}
    variant = str(choices.get("ga"))
    settings = choices | flattened({key: value for key, value in values.items() if key != "tracking"})
    own_tags = {str(tag): str(value) for tag, value in values["tracking"]["tags"].items()}
    typed: Any = OmegaConf.to_container(config.hydra.overrides.task)
    # The UI cuts a name short, so what sets this run apart from the default comes first.
    apart = label([text for text in typed if root_key(text) not in _NOT_IN_NAMES])
    return Manifest(
        name=f"{apart}{': ' * bool(apart)}{variant} on {identity['instance_name']}, seed {keys.seed}",
        experiment=keys.tracking.experiment or DEFAULT_EXPERIMENT,
        settings=settings,
        tags={"variant": variant} | identity | provenance_tags("run") | own_tags,
    )
