"""`python -m experiments.log FOLDER`: log runs to MLflow afterwards, or to another store."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from dairy import InputError
from experiments.console.exit_status import run_command
from experiments.console.invocation import add_version, command
from experiments.runs.folder import RESULT
from experiments.runs.manifest import MANIFEST, Manifest, read_manifest
from experiments.tracking.store import default_experiment
from experiments.tracking.upload import log_folder


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    parser = argparse.ArgumentParser(
        prog=command("log"),
        description="Log run folders to MLflow. A run that is there already is updated, never doubled.",
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER", help="of a run, sweep or study")
    add_version(parser)
    return run_command(lambda: _log_all(parser.parse_args(argv).folders))


def _log_all(roots: Sequence[Path]) -> None:
    run_ids: dict[Path, str | None] = {}
    for folder in [folder for root in roots for folder in _run_folders(root)]:
        manifest = read_manifest(folder) or _planners_manifest(folder)
        if manifest.status == "waiting":
            continue
        parents = (run_ids[above] for above in folder.parents if above in run_ids)
        manifest = manifest.changed(parent_run_id=next(parents, manifest.parent_run_id))
        run_ids[folder] = log_folder(folder, manifest).mlflow_run_id
        print(f"{folder}: MLflow run {run_ids[folder]}")


def _planners_manifest(folder: Path) -> Manifest:
    """`experiments.plan solve` leaves a result without a manifest."""
    manifest = Manifest(name=folder.name, experiment=default_experiment(), artifacts=["plan.xlsx"])
    return manifest.closed("finished")


def _run_folders(root: Path) -> list[Path]:
    """Parents before their children, and none of the store's own copies."""
    found = {path.parent for name in (MANIFEST, RESULT) for path in root.resolve().rglob(name)}
    folders = sorted(folder for folder in found if folder.name != "artifacts")
    if not folders:
        raise InputError(
            f"{root}: holds no run; expected a folder with {MANIFEST} or {RESULT} in or below it"
        )
    return folders


if __name__ == "__main__":
    sys.exit(main())
