"""Hydra's command line, driven from here so that bad settings exit with 2 and a sweep lists all failures.

`hydra.main` exits with 1 whatever went wrong, and stops reporting at a sweep's first failure. This is the
only module that uses Hydra's internals, which is why pyproject.toml holds Hydra below 1.4.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import yaml
from hydra import version
from hydra._internal.callbacks import Callbacks
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path, get_args_parser
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.utils import run_job
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, flag_override
from omegaconf.errors import ConfigAttributeError, ConfigKeyError, OmegaConfBaseException

from dairy import InputError

RUN_CONFIG = "config"
# By path and not by import, because a user's own `conf` folder shadows the package.
SHIPPED_CONFIGS = Path(__file__).resolve().parents[2] / "conf"

Value = TypeVar("Value")


@dataclass(frozen=True)
class CommandLine:
    """A parsed command line, and the means to compose any root config under its search path."""

    hydra: Hydra
    config_name: str
    overrides: tuple[str, ...]
    multirun: bool

    @property
    def hydra_overrides(self) -> list[str]:
        """The overrides that configure Hydra itself, such as the launcher."""
        return [override for override in self.overrides if re.match(r"[+~]*hydra[./]", override)]

    def compose(self, overrides: Sequence[str] | None = None, config_name: str | None = None) -> DictConfig:
        """The config, with its `hydra` node; by default of this command line. Raises InputError."""
        as_typed = overrides is None
        with _refusing_bad_settings():
            return self.hydra.compose_config(
                config_name or self.config_name,
                list(self.overrides if overrides is None else overrides),
                RunMode.MULTIRUN if as_typed and self.multirun else RunMode.RUN,
            )

    def grid(self, config: DictConfig) -> list[list[str]]:
        """The overrides of each job of a sweep: the product of the listed values."""
        sweeper = config.hydra.sweeper
        if not sweeper._target_.endswith(BasicSweeper.__name__):
            raise InputError("hydra/sweeper: only basic is supported; experiments.tune searches for settings")
        preset = [f"{key}={values}" for key, values in (sweeper.params or {}).items()]
        with _refusing_bad_settings():
            parser = OverridesParser.create(self.hydra.config_loader)
            parsed = parser.parse_overrides([*preset, *config.hydra.overrides.task])
            return BasicSweeper.split_arguments(parsed, max_batch_size=None)[0]

    def run(self, config: DictConfig, work: Callable[[], Value]) -> Value:
        """Do the work as Hydra's single job, with its `.hydra` folder, environment and callbacks."""
        with flag_override(config.hydra, "readonly", False):
            config.hydra.job.chdir = False  # The store and the cache lie under the user's folder.
        job = run_job(lambda _: work(), config, "hydra.run.dir", None, self.context(config))
        return job.return_value

    def context(self, config: DictConfig) -> HydraContext:
        """What Hydra's launchers need to compose and run a job."""
        return HydraContext(self.hydra.config_loader, Callbacks(config))


def parse(config_name: str = RUN_CONFIG, argv: Sequence[str] | None = None) -> CommandLine:
    """Read Hydra's arguments for the root config `conf/<config_name>.yaml`.

    As with argparse, `--help`, `--cfg` and `--info` print their answer and raise SystemExit.
    """
    parser = get_args_parser()
    arguments = parser.parse_intermixed_args(argv)
    if arguments.experimental_rerun or arguments.config_path:
        raise InputError("--experimental-rerun and --config-path are not supported; use --config-dir")
    hydra = _start_hydra(config_name, arguments.config_dir)
    name = arguments.config_name or config_name
    with _refusing_bad_settings():
        if _answer_question(hydra, name, parser, arguments):
            sys.exit(0)
    return CommandLine(hydra, name, tuple(arguments.overrides), arguments.multirun)


def _start_hydra(job_name: str, config_dir: str | None) -> Hydra:
    version.setbase("1.3")
    search_path = create_config_search_path(str(SHIPPED_CONFIGS))
    if config_dir is not None:
        if not Path(config_dir).is_dir():
            raise InputError(f"--config-dir: {config_dir} is not a folder")
        # Hydra would search it last, and so ignore a user's file that is named like a shipped one.
        search_path.prepend("command-line", f"file://{Path(config_dir).resolve()}", SearchPathQuery("main"))
    GlobalHydra.instance().clear()
    return Hydra.create_main_hydra2(job_name, search_path)


def _answer_question(
    hydra: Hydra, name: str, parser: argparse.ArgumentParser, arguments: argparse.Namespace
) -> bool:
    if arguments.help:
        hydra.app_help(name, parser, arguments)
    elif arguments.hydra_help:
        hydra.hydra_help(name, parser, arguments)
    elif arguments.cfg:
        hydra.show_cfg(name, arguments.overrides, arguments.cfg, arguments.package, arguments.resolve)
    elif arguments.info:
        hydra.show_info(arguments.info, name, arguments.overrides)
    elif arguments.shell_completion:
        hydra.shell_completion(name, arguments.overrides)
    else:
        return False
    return True


@contextmanager
def _refusing_bad_settings() -> Iterator[None]:
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        raise InputError(_reworded(error)) from error


def _reworded(error: Exception) -> str:
    if isinstance(error, MissingConfigException) and error.options and error.missing_cfg_file:
        group, _, choice = error.missing_cfg_file.rpartition("/")
        return f"{group}: expected one of {', '.join(error.options)}, not {choice!r}"
    if isinstance(error, OverrideParseException):
        cause = str(error).splitlines()[0]
        return (
            f"{error.override}: expected key=value ({cause}). A value with accents, brackets, "
            """commas or = needs inner quotes: "key='value'\""""
        )
    if not isinstance(inner := error.__cause__, OmegaConfBaseException):
        return str(error).partition("\nConfig search path:")[0].strip()
    if isinstance(inner, ConfigAttributeError | ConfigKeyError) and isinstance(inner.parent_node, DictConfig):
        keys = [str(key) for key in inner.parent_node if key not in ("_target_", "hydra")]
        return f"{inner.full_key}: no such setting; the keys beside it are: {', '.join(keys) or 'none'}"
    return f"{error}: {inner}".lstrip(": ")
