"""The commands' names, in the form in which the user types them."""

import argparse
import os

from dairy.version import __version__

PROGRAM = "yogurt-evo"
STARTED_AS_PROGRAM = "YOGURT_EVO_PROGRAM"
"""An environment variable, so that worker processes give the same hints as their parent."""


def command(name: str) -> str:
    """`yogurt-evo NAME` if this process was started that way, and else `python -m experiments.NAME`."""
    return f"{PROGRAM} {name}" if os.environ.get(STARTED_AS_PROGRAM) else f"python -m experiments.{name}"


def add_version(parser: argparse.ArgumentParser) -> None:
    """Give a command the `--version` option."""
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
