"""Stored results measured again, so that runs of different days share one best known value."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import dairy
from dairy import InputError
from experiments.runs.best_known import BestKnown, BestKnownFile
from experiments.runs.folder import INSTANCE, read_result
from experiments.runs.gaps import below, gaps_of
from experiments.runs.manifest import read_manifest


def results_afresh(folders: Iterable[Path]) -> dict[Path, dict[str, Any]]:
    """Each folder's result, with all gaps worked out anew. The files are left as they are.

    An instance's best known values are those of all these runs and of the cache that they name. A bound
    that they contradict is withdrawn. A folder without a run's result is left out.
    """
    by_instance: dict[str, dict[Path, dict[str, Any]]] = defaultdict(dict)
    caches: dict[str, set[str]] = defaultdict(set)
    for folder in folders:
        manifest, result = read_manifest(folder), read_result(folder)
        if manifest and result and (fingerprint := manifest.tags.get("instance_hash")):
            by_instance[fingerprint][folder] = result
            caches[fingerprint].add(manifest.settings.get("cache") or "")
    afresh: dict[Path, dict[str, Any]] = {}
    for fingerprint, results in by_instance.items():
        stored = stored_best(next(iter(results)), fingerprint, caches[fingerprint] - {""})
        best = _best_values(list(results.values()), stored)
        afresh |= {folder: _measured_against(result, best) for folder, result in results.items()}
    return afresh


def stored_best(folder: Path, fingerprint: str, caches: Iterable[str]) -> BestKnown:
    """What the caches hold for the instance of a run's folder; nothing if the folder has it no more."""
    best = BestKnown()
    try:
        instance = dairy.read_instance(folder / INSTANCE)
    except InputError:
        return best
    if dairy.fingerprint(instance) == fingerprint:
        for cache in caches:
            best = best.merged(BestKnownFile(cache, instance).read())
    return best


def _measured_against(result: dict[str, Any], best: dict[str, Any]) -> dict[str, Any]:
    result = result | {"best_known": best}
    reference = result["reference"]
    if (
        reference
        and None not in (reference["bound"], best["cost"])
        and below(best["cost"], reference["bound"])
    ):
        note = "its bound is withdrawn, since a checked plan of another run costs less"
        result["reference"] = reference | {"status": "time_limit", "bound": None, "note": note}
    return result | gaps_of(result)


def _best_values(results: Sequence[dict[str, Any]], stored: BestKnown) -> dict[str, float | None]:
    sources = [{"cost": stored.cost, "bound": stored.bound}, *results]
    sources += [result[key] for result in results for key in ("reference", "best_known") if result.get(key)]
    costs, bounds = ([it[key] for it in sources if it.get(key) is not None] for key in ("cost", "bound"))
    cost = min(costs, default=None)
    if cost is not None:
        bounds = [min(bound, cost) for bound in bounds if not below(cost, bound)]
    return {"cost": cost, "bound": max(bounds, default=None)}
