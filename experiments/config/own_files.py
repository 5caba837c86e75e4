"""The user's files that a config was composed from."""

from pathlib import Path, PurePosixPath

import yaml
from omegaconf import DictConfig

from experiments.console.secrets import without_secrets

PROVIDER = "command-line"


def own_configs(config: DictConfig) -> dict[str, bytes]:
    """The root config, the groups' choices and the files that they start from, without passwords."""
    runtime, files = config.hydra.runtime, {}
    folders = [source.path for source in runtime.config_sources if source.provider == PROVIDER]
    chosen = [f"{group.partition('@')[0]}/{choice}" for group, choice in runtime.choices.items()]
    waiting = [PurePosixPath(name) for name in (config.hydra.job.config_name, *chosen) if name]
    while folders and waiting:
        name = PurePosixPath(str(waiting.pop()).removesuffix(".yaml").lstrip("/") + ".yaml")
        path = next(filter(Path.is_file, (Path(folder, name) for folder in folders)), None)
        if path and str(name) not in files and ".." not in name.parts:
            text = path.read_text(encoding="utf-8")
            files[str(name)] = without_secrets(text).encode()
            content = yaml.safe_load(text)
            defaults = content.get("defaults", []) if isinstance(content, dict) else []
            waiting += [name.parent / base.partition("@")[0] for base in defaults if isinstance(base, str)]
    return dict(sorted(files.items()))
