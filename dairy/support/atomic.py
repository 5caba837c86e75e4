"""Writing a file so that a crash or a full disk leaves the old one whole."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FilePath = str | os.PathLike[str]
_DRAFT = ".draft-"


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace `path` in one step, with text in UTF-8 or with bytes. An `OSError` names `path`."""
    with replacing(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a writer a temporary path, which replaces `path` if the block ends without an error.

    The temporary path has the same name as `path`, in a hidden folder that is then deleted with anything else
    in it. The writer may create a file there, or a folder if `path` is absent or an empty folder.

    Raises:
        OSError: Naming `path` where it would have named the temporary path or no file.
    """
    target = Path(os.path.abspath(path))  # noqa: PTH100 (`resolve` would follow a link)
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix=_DRAFT, dir=target.parent) as folder:
            draft = Path(folder, target.name)
            yield draft
            if draft.is_file():
                with draft.open("r+b") as file:
                    os.fsync(file.fileno())
            draft.replace(target)
    except OSError as error:
        if error.errno and (error.filename is None or _DRAFT in str(error.filename)):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from error
        raise
