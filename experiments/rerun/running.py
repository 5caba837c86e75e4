"""One repeat, from its command line to the report of what differs."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import dairy
from dairy import InputError, Plan
from experiments.config.hydra_app import output_folder, parse
from experiments.config.overrides import quoted
from experiments.console.exit_status import run_command
from experiments.console.invocation import PROGRAM, add_version, command
from experiments.rerun.original import Original
from experiments.rerun.settings import compose, settings_of
from experiments.runs.folder import PLAN
from experiments.runs.own_code import CODE, MODULES, changed_files
from experiments.sweeps.single import run_single

NOT_REPEATABLE = {
    "time_limit": "The search stopped at a time limit, so its plan depends on the machine's speed.",
    "interrupted": "The first search was interrupted.",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    parser = argparse.ArgumentParser(
        prog=command("rerun"),
        description="Repeat a run from its stored settings and instance, and compare the plans.",
    )
    add_version(parser)
    parser.add_argument("run", metavar="RUN", help="a run's folder, or its MLflow id")
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="changes, as for experiments.run")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the new run's folder (default: under outputs)"
    )
    parser.add_argument("--config-dir", metavar="DIR", help="your own config files, for the overrides")
    return run_command(lambda: _rerun(parser.parse_intermixed_args(argv)))


def _rerun(options: argparse.Namespace) -> None:
    arguments = [f"--config-dir={options.config_dir}"] if options.config_dir else []
    arguments += [f"hydra.run.dir={quoted(options.out)}"] if options.out else []
    line = parse(argv=[*arguments, *options.overrides])
    line.parsed(line.overrides)
    original = Original.find(options.run)
    config = compose(line, original)
    folder = output_folder(config)
    if folder.resolve() in (
        Path(options.run).resolve(),
        Path(original.manifest.tags.get("folder", options.run)),
    ):
        raise InputError(f"--out: {folder} is the folder of the run itself, which would be overwritten")
    settings = settings_of(line, config, original)
    run_single(line, config, settings, folder)
    print("", *_plan_report(original, dairy.read_plan(folder / PLAN)), sep="\n")
    print(*_code_report(original.manifest.tags, settings.manifest.tags), sep="\n")


def _plan_report(original: Original, plan: Plan) -> Iterator[str]:
    if (first := original.plan) is None:
        yield "The first run left no plan to compare with."
        return
    parts = [part for part in ("lots", "routes", "shipments") if getattr(first, part) != getattr(plan, part)]
    if not parts:
        yield f"The plan is the same, at a cost of {plan.cost:,.2f}."
        return
    yield f"The plan differs in its {', '.join(parts)}: it cost {first.cost:,.2f} then, {plan.cost:,.2f} now."
    result = original.result or {}
    if (reason := result.get("stop_reason")) in NOT_REPEATABLE:
        yield NOT_REPEATABLE[reason]
    elif reason is None and (result.get("reference") or {}).get("status") == "time_limit":
        yield "The reference stopped at a time limit, so its plan depends on the machine's speed."


def _own_code_report(then: Mapping[str, str], now: Mapping[str, str]) -> Iterator[str]:
    """Nothing if the user's modules are known to be the same, or if there are none."""
    if MODULES in now and MODULES not in then:
        yield "The first run recorded no modules of yours, so they may differ."
    elif MODULES in now and (changed := changed_files(then[MODULES], now[MODULES])):
        yield f"Your own code differs: {', '.join(changed)}. The first run keeps its copy in {CODE}/modules."


def _code_report(then: Mapping[str, str], now: Mapping[str, str]) -> Iterator[str]:
    first, version = then.get("code_version", "unknown"), now["code_version"]
    own = list(_own_code_report(then, now))
    yield from own
    if first != version:
        yield f"The code differs: {first} then, {version} now."
    elif version.endswith("-dirty"):
        yield f"The code is {version} in both runs, but its uncommitted changes may differ."
    else:
        yield f"{PROGRAM} is the same: {version}." if own else f"The code is the same: {version}."
    if "libraries" not in then:
        yield "The first run did not record its libraries' versions."
        return
    old, new = (dict(pin.partition("==")[::2] for pin in tags["libraries"].split()) for tags in (then, now))
    changes = [
        f"  {name}: {old[name]} then, {new[name]} now"
        for name in new
        if old.get(name, new[name]) != new[name]
    ]
    yield from ["The libraries differ:", *changes] if changes else ["The libraries' versions are the same."]
