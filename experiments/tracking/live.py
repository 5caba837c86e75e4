"""A run in MLflow while its search is still going."""

import contextlib
import threading
from collections.abc import Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Any, Self

from experiments.runs.manifest import Manifest
from experiments.tracking.store import StoreError
from experiments.tracking.upload import log_curves, thinned, track
from experiments.tracking.uploader import has_uploader, with_mlflow

SECONDS_BETWEEN_UPLOADS = 5.0
POINTS_PER_UPLOAD = 10
SECONDS_TO_FINISH = 0.5


class LiveRun:
    """Use it in a `with` block, which opens the run. Rows given to `observe` reach it every few seconds.

    A thread sends them, so the search never waits for the store. The upload at the run's end adds the
    rows that are missing, and reports a store that has failed.
    """

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._folder, self._given = folder, manifest
        self._opened = Future[Manifest]()
        self._rows: list[Mapping[str, Any]] = []
        self._over = threading.Event()
        self._sender = threading.Thread(target=self._send, daemon=True)

    def __enter__(self) -> Self:
        if not has_uploader():  # Then a thread would import MLflow in the search's time.
            self._opened.set_result(track(self._folder, self._given))
        self._sender.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._over.set()
        self._opened.exception()
        self._sender.join(SECONDS_TO_FINISH)

    def opened(self) -> Manifest:
        """Wait until the store has the run or has failed, and return the manifest that says which."""
        return self._opened.result()

    def observe(self, row: Mapping[str, Any]) -> None:
        """Take a row of the search's history."""
        self._rows.append(row)

    def _send(self) -> None:
        if not self._opened.done():
            try:
                self._opened.set_result(track(self._folder, self._given))
            except Exception as error:  # noqa: BLE001 - `opened` raises it
                self._opened.set_exception(error)
                return
        manifest = self.opened()
        while not self._over.wait(SECONDS_BETWEEN_UPLOADS):
            new = self._rows[:]
            del self._rows[: len(new)]
            if new and manifest.logged:
                with contextlib.suppress(StoreError):
                    with_mlflow(log_curves, manifest, thinned(new, POINTS_PER_UPLOAD))
