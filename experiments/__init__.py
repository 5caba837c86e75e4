"""The commands, and what they share: pipeline, tracking, statistics and reports."""

import sys
from pathlib import Path

from dairy.version import __version__ as __version__


def include_users_modules(folder: Path) -> None:
    """Let Python import the modules of a user's folder, but none in place of an installed one.

    Modules in the user's own `experiments/` are found as `experiments.NAME`, after those of this package.
    """
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    if (own := folder / __name__).is_dir() and str(own) not in __path__:
        __path__.append(str(own))


if Path(__name__).is_dir() and str(Path.cwd()) in sys.path:  # A worker inherits only the path.
    include_users_modules(Path.cwd())
