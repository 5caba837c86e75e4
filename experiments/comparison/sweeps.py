"""Which sweep each run belongs to. The tag `sweep` is only its folder's name, which two sweeps may share."""

from pathlib import PurePath

import pandas as pd

NAME, ID, FOLDER = "tags.sweep", "tags.sweep_id", "tags.folder"
SHORT_ID = 8


def folders(runs: pd.DataFrame) -> pd.Series:
    """Each run's sweep folder. It is empty outside a sweep, and where the user has set the tag `sweep`."""
    tags = runs.reindex(columns=[NAME, FOLDER]).astype(object).fillna("")
    found = [
        next((str(above) for above in PurePath(folder).parents if name and above.name == name), "")
        for name, folder in tags.itertuples(index=False)
    ]
    return pd.Series(found, runs.index, dtype=object)


def identities(runs: pd.DataFrame) -> pd.Series:
    """Each run's `sweep_id`. A run of release 1.0 has none, and goes by its sweep's folder."""
    folder = folders(runs)
    ids = runs.reindex(columns=[ID])[ID].astype(object)
    # A sweep of that release which was resumed later has runs of both kinds.
    inherited = ids.groupby(folder).transform("first").where(folder != "")
    return ids.fillna(inherited).fillna(folder)


def distinct_names(runs: pd.DataFrame) -> pd.Series:
    """Each run's tag `sweep`, lengthened where sweeps share it: `jan/sweep` and `feb/sweep`."""
    names, folder, identity = runs[NAME].astype(object), folders(runs), identities(runs)
    for _, members in runs[folder != ""].groupby(NAME):
        places = dict(zip(identity[members.index], folder[members.index], strict=True))
        if len(places) > 1:
            names[members.index] = identity[members.index].map(_shortest_names(places))
    return names


def _shortest_names(folder_of: dict[str, str]) -> dict[str, str]:
    paths = {identity: PurePath(folder).parts for identity, folder in folder_of.items()}
    distinct = set(paths.values())
    length = next(
        n for n in range(1, max(map(len, distinct)) + 1) if len({p[-n:] for p in distinct}) == len(distinct)
    )
    names = {identity: PurePath(*parts[-length:]).as_posix() for identity, parts in paths.items()}
    shared = [name for name in names.values() if list(names.values()).count(name) > 1]
    return {key: f"{name} ({key[:SHORT_ID]})" if name in shared else name for key, name in names.items()}
