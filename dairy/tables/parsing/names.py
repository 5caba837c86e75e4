"""The names of one kind of thing, found however they are spaced or capitalised."""

from collections import defaultdict
from collections.abc import Iterable

from dairy.io.validation import nearest
from dairy.tables.parsing.grid import fold
from dairy.tables.parsing.spelling import CellError


class NameList:
    """`what` describes a name for a message. An `open_ended` list lets unknown names pass as they are."""

    def __init__(self, what: str, names: Iterable[str] = (), *, open_ended: bool = False) -> None:
        self.what, self.open_ended = what, open_ended
        self.position: dict[str, int] = {}
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        if name not in self.position:
            self.position[name] = len(self.position)
            self._alike[fold(name)].append(name)

    def matches(self, text: str) -> list[str]:
        return [text] if text in self.position else self._alike.get(fold(text), [])

    def find(self, text: str) -> str:
        """The name as it was declared."""
        found = self.matches(text) or [text] * self.open_ended
        if len(found) > 1:
            raise CellError(f"{text!r} may be {found[0]!r} or {found[1]!r}")
        if not found:
            raise CellError(f"expected {self.what}, found {text[:60]!r}{nearest(text, self.position)}")
        return found[0]
