"""Which code and which libraries made a run."""

import functools
import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from dairy.version import __version__
from experiments.console.invocation import PROGRAM
from experiments.console.secrets import Address

ROOT = Path(__file__).resolve().parents[2]
LIBRARIES = ("deap", "highspy", "hydra-core", "llvmlite", "mlflow", "numba", "numpy", "pyomo", "scipy")


class Origin(NamedTuple):
    """The commit of the code, the address of its repository, and whether files differ from the commit."""

    commit: str
    repository: str = ""
    dirty: bool = False


@functools.cache
def origin() -> Origin | None:
    """From git in a checkout, or from what pip noted when it installed from git (PEP 610)."""
    if commit := _git("describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"):
        repository = _git("config", "--get", "remote.origin.url")
        return Origin(commit.removesuffix("-dirty"), _public(repository), commit.endswith("-dirty"))
    for installed in metadata.distributions(name=PROGRAM, path=[str(ROOT)]):
        note = json.loads(installed.read_text("direct_url.json") or "{}")
        if commit := note.get("vcs_info", {}).get("commit_id"):
            return Origin(commit, _public(note["url"]))
    return None


def code_version() -> str:
    """The release, followed by the commit if that is known, with `-dirty` if files differ from it."""
    found = origin()
    return f"{__version__}+{found.commit[:7]}{'-dirty' * found.dirty}" if found else __version__


@functools.cache
def library_versions() -> dict[str, str]:
    """The versions of Python and of the libraries that can change a plan or its log."""
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in LIBRARIES}


def provenance_tags(command: str) -> dict[str, str]:
    """The tags that say what made a run of `experiments.<command>`, under MLflow's names where it has any."""
    tags = {
        "code_version": code_version(),
        "libraries": " ".join(f"{name}=={version}" for name, version in library_versions().items()),
        "mlflow.source.name": f"experiments.{command}",
        "mlflow.source.type": "LOCAL",
    }
    if found := origin():
        tags |= {"mlflow.source.git.commit": found.commit, "mlflow.source.git.repoURL": found.repository}
    return {tag: value for tag, value in tags.items() if value}


def _public(repository: str) -> str:
    address = Address.parse(repository)
    return address.scheme + address.place


def _git(*arguments: str) -> str:
    # The folder is named, or an installed copy would report the repository of the user's project.
    command = ["git", f"--git-dir={ROOT / '.git'}", *arguments]
    try:
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=5, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.strip()
