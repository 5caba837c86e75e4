"""Keys that a user has added to a config, and that change nothing."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from omegaconf import DictConfig, OmegaConf

from dairy.instance import GROUPS
from dairy.io.validation import nearest
from experiments.config.edits import RULE_KEYS
from experiments.runs.keys import flattened


def unread_keys(config: DictConfig, values: Mapping[str, Any], known: Collection[str]) -> Iterator[str]:
    """A warning for each key that is neither `known`, a rule, nor named in an interpolation.

    A group with a `_target_` needs no such check, since its class refuses a key that it does not take.
    """
    interpolations = re.findall(r"\$\{.*\}", "\n".join(_texts(OmegaConf.to_container(config))))
    named = set(re.findall(r"[\w-]+", " ".join(interpolations)))
    for prefix, node, read in (("", values, known), ("rules.", values.get("rules") or {}, RULE_KEYS)):
        for key, value in node.items():
            if key not in read and str(key) not in named:
                first = next(iter(flattened({key: value})), key)
                hint = f"; did you mean +fields.{first}?" if key in GROUPS else nearest(str(key), read)
                yield (
                    f"{prefix}{first}: nothing reads this key, so it changes nothing"
                    f"{hint or '; a label for runs is +tracking.tags.NAME'}"
                )


def _texts(node: Any) -> Iterator[str]:
    if isinstance(node, dict | list):
        for item in node.values() if isinstance(node, dict) else node:
            yield from _texts(item)
    elif isinstance(node, str):
        yield node
