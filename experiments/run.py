"""`python -m experiments.run`: one run, or with `-m` a sweep."""

import sys
from collections.abc import Sequence

from experiments.console.exit_status import run_command
from experiments.tracking.uploader import uploader


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _run(argv))


def _run(argv: Sequence[str] | None) -> int:
    with uploader():
        from experiments.sweeps.dispatch import dispatch  # Only now, so that MLflow loads meanwhile.

        return dispatch(argv)


if __name__ == "__main__":
    sys.exit(main())
