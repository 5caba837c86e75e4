"""A search's curves in MLflow while it is still going."""

import contextlib
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from experiments.runs.manifest import Manifest
from experiments.tracking.store import StoreError, open_store, store_errors
from experiments.tracking.upload import curve_metrics, thinned

SECONDS_BETWEEN_UPLOADS = 5.0
POINTS_PER_UPLOAD = 10
SECONDS_TO_FINISH = 0.5


@contextlib.contextmanager
def live_curves(manifest: Manifest) -> Iterator[Callable[[Mapping[str, Any]], None]]:
    """Yield an observer of a search, whose rows reach the manifest's run every few seconds.

    A thread sends them, so the search never waits for the store. The upload at the run's end adds the
    rows that are missing, and reports a store that has failed.
    """
    if not manifest.logged:
        yield lambda _row: None
        return
    rows: list[Mapping[str, Any]] = []
    over = threading.Event()

    def send() -> None:
        while not over.wait(SECONDS_BETWEEN_UPLOADS):
            new = rows[:]
            del rows[: len(new)]
            if new:
                with contextlib.suppress(StoreError), store_errors():
                    client = open_store()
                    metrics = curve_metrics(thinned(new, POINTS_PER_UPLOAD), manifest.started)
                    client.log_batch(str(manifest.mlflow_run_id), metrics, synchronous=True)

    sender = threading.Thread(target=send, daemon=True)
    sender.start()
    try:
        yield rows.append
    finally:
        over.set()
        sender.join(SECONDS_TO_FINISH)
