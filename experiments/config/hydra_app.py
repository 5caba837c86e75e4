"""Hydra's command line, driven from here so that bad settings exit with 2 and a sweep lists all failures.

`hydra.main` exits with 1 whatever went wrong, and Hydra's sweeper stops at the first bad job. So this module
takes their steps itself, through the interfaces of Hydra's plugins where there are any. It is the only one
that uses Hydra's internals, which is why pyproject.toml holds Hydra below 1.4.
"""

import argparse
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import yaml
from hydra import version
from hydra._internal.callbacks import Callbacks
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path, get_args_parser
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.core.utils import env_override, run_job
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf, read_write
from omegaconf.errors import ConfigAttributeError, ConfigKeyError, OmegaConfBaseException

from dairy import InputError
from dairy.support.atomic import write_atomically
from experiments.config.grid import job_overrides
from experiments.config.overrides import key_of, literal_text
from experiments.config.own_files import PROVIDER
from experiments.console.invocation import add_version, command
from experiments.console.secrets import without_nested_secrets

RUN_CONFIG = "config"
MULTIRUN = "multirun.yaml"
# By path and not by import, because a user's own `conf` folder shadows the package.
SHIPPED_CONFIGS = Path(__file__).resolve().parents[2] / "conf"

Value = TypeVar("Value")


@dataclass(frozen=True)
class CommandLine:
    """A parsed command line, and the means to compose any root config under its search path.

    Whatever composes or parses raises InputError for bad settings.
    """

    hydra: Hydra
    config_name: str
    overrides: tuple[str, ...]
    multirun: bool

    def compose(self, overrides: Sequence[str] | None = None, config_name: str | None = None) -> DictConfig:
        """The config of one run, with its `hydra` node; by default of this command line."""
        return self._load(config_name, self.overrides if overrides is None else overrides, RunMode.RUN)

    def compose_root(self) -> DictConfig:
        """The config of this command line. It is a sweep's if `-m` or the config's `hydra.mode` says so."""
        if not self.multirun:
            try:
                return self.compose()
            except InputError:
                if self.hydra.get_mode(self.config_name, list(self.overrides)) != RunMode.MULTIRUN:
                    raise
        return self._load(None, [*self.overrides, "hydra.mode=MULTIRUN"], RunMode.MULTIRUN)

    def compose_job(
        self, root: DictConfig, overrides: Sequence[str], number: int, folder: Path
    ) -> DictConfig:
        """A job's config as a launcher composes it, for a folder below the sweep's."""
        with _refusing_bad_settings():
            config = self.hydra.config_loader.load_sweep_config(root, list(overrides))
            config.hydra.job.num = config.hydra.job.id = number
            HydraConfig.instance().set_config(config)
            return with_folder(config, folder / str(config.hydra.sweep.subdir))

    def parsed(self, overrides: Sequence[str]) -> list[Override]:
        """The overrides in Hydra's grammar."""
        with _refusing_bad_settings():
            return OverridesParser.create(self.hydra.config_loader).parse_overrides(list(overrides))

    def grid(self, root: DictConfig) -> list[list[str]]:
        """The overrides of each job of a sweep: the product of the listed values."""
        # Unresolved, since an override such as seed=${hydra:job.num} has a value only in a job.
        node: Any = OmegaConf.to_container(root.hydra)
        if not node["sweeper"]["_target_"].endswith("BasicSweeper"):
            raise InputError("hydra/sweeper: only basic is supported; experiments.tune searches for settings")
        preset = [f"{key}={values}" for key, values in (node["sweeper"]["params"] or {}).items()]
        with _refusing_bad_settings():
            return job_overrides(self.parsed([*preset, *node["overrides"]["task"]]), root.get("suite"))

    def run(self, config: DictConfig, work: Callable[[], Value]) -> Value:
        """Do the work as Hydra's single job, with its `.hydra` folder, environment and callbacks."""

        def task(_config: DictConfig) -> Value:
            hide_secrets(config)
            return work()

        with read_write(config.hydra):
            config.hydra.job.chdir = False  # The store and the cache lie under the user's folder.
            config.hydra.mode = RunMode.RUN
        context = self._context(config)
        context.callbacks.on_run_start(config=config, config_name=self.config_name)
        job = run_job(task, config, "hydra.run.dir", None, context)
        context.callbacks.on_run_end(config=config, config_name=self.config_name, job_return=job)
        return job.return_value

    @contextmanager
    def multirunning(self, root: DictConfig) -> Iterator[HydraContext]:
        """Call a sweep's callbacks round the block, and yield what its launcher needs."""
        context = self._context(root)
        context.callbacks.on_multirun_start(config=root, config_name=self.config_name)
        yield context
        context.callbacks.on_multirun_end(config=root, config_name=self.config_name)

    def _context(self, config: DictConfig) -> HydraContext:
        with _refusing_bad_settings():
            return HydraContext(self.hydra.config_loader, Callbacks(config))

    def _load(self, config_name: str | None, overrides: Sequence[str], mode: RunMode) -> DictConfig:
        with _refusing_bad_settings():
            return self.hydra.compose_config(config_name or self.config_name, list(overrides), mode)


def parse(config_name: str = RUN_CONFIG, argv: Sequence[str] | None = None) -> CommandLine:
    """Read Hydra's arguments for the root config `conf/<config_name>.yaml`.

    As with argparse, `--help`, `--version`, `--cfg` and `--info` print their answer and raise SystemExit.
    """
    parser = argparse.ArgumentParser(
        command("run" if config_name == RUN_CONFIG else config_name),
        add_help=False,
        parents=[get_args_parser()],
        conflict_handler="resolve",
    )
    add_version(parser)
    arguments = parser.parse_intermixed_args(argv)
    if arguments.experimental_rerun:
        raise InputError(f"--experimental-rerun is not supported; use {command('rerun')}")
    if arguments.config_path:
        raise InputError("--config-path is not supported; use --config-dir")
    hydra = _start_hydra(config_name, arguments.config_dir, arguments.overrides)
    name = arguments.config_name or config_name
    with _refusing_bad_settings():
        if _answer_question(hydra, name, parser, arguments):
            sys.exit(0)
    return CommandLine(hydra, name, tuple(arguments.overrides), arguments.multirun)


def output_folder(config: DictConfig) -> Path:
    """The folder of a run or of a sweep. A run's config learns it, for `${hydra:runtime.output_dir}`."""
    HydraConfig.instance().set_config(config)
    with _refusing_bad_settings():
        if config.hydra.mode == RunMode.MULTIRUN:
            return Path(config.hydra.sweep.dir)
        with_folder(config, folder := Path(config.hydra.run.dir))
    return folder


def with_folder(config: DictConfig, folder: Path) -> DictConfig:
    """Tell the config its job's folder before Hydra does, so that its settings can be checked first."""
    with read_write(config.hydra):
        config.hydra.runtime.output_dir = literal_text(os.path.abspath(folder))  # noqa: PTH100 - as Hydra does
    return config


@contextmanager
def store_environment(root: DictConfig) -> Iterator[None]:
    """Set MLflow's variables of `hydra.job.env_set`, so that a parent run is in the store of its jobs."""
    given = root.hydra.job.env_set
    with _refusing_bad_settings():
        variables = {name: given[name] for name in given if name.startswith("MLFLOW_")}
    with env_override(variables):
        yield


def save_multirun(root: DictConfig, folder: Path) -> None:
    """Write the sweep's config, as Hydra's sweeper does."""
    content: Any = yaml.safe_load(OmegaConf.to_yaml(root))
    write_atomically(folder / MULTIRUN, OmegaConf.to_yaml(without_nested_secrets(content)))


def hide_secrets(config: DictConfig) -> None:
    """Rewrite the copies that Hydra has saved of a job's config, if an address in them has a password."""
    if config.hydra.output_subdir is None:
        return
    for name in ("config.yaml", "hydra.yaml", "overrides.yaml"):
        path = Path(config.hydra.runtime.output_dir, config.hydra.output_subdir, name)
        text = path.read_text(encoding="utf-8")
        if "://" not in text.replace("https://hydra.cc", ""):
            continue
        if (hidden := without_nested_secrets(content := yaml.safe_load(text))) != content:
            write_atomically(path, OmegaConf.to_yaml(hidden))


def _start_hydra(job_name: str, config_dir: str | None, overrides: Sequence[str]) -> Hydra:
    version.setbase("1.3")
    search_path = create_config_search_path(str(SHIPPED_CONFIGS))
    if config_dir is not None:
        if not Path(config_dir).is_dir():
            raise InputError(f"--config-dir: {config_dir} is not a folder")
        # Hydra would search it last, and so ignore a user's file that is named like a shipped one.
        search_path.prepend(PROVIDER, f"file://{Path(config_dir).resolve()}", SearchPathQuery("main"))
    if Path("rules").is_dir() and "rules" in map(key_of, overrides):  # Rules are data, and lie with the data.
        search_path.append(PROVIDER, f"file://{Path.cwd()}", SearchPathQuery("main"))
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
