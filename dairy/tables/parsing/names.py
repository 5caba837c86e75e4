"""The names of one kind of thing, found however they are spaced or capitalised."""

import re
from collections import defaultdict
from collections.abc import Iterable

from dairy.io.validation import nearest
from dairy.tables.parsing.grid import fold
from dairy.tables.parsing.spelling import AmbiguousCellError, CellError

_CODE_AND_NAME = re.compile(r"\[(.+?)\] .*|(\S+) [-:|\N{EN DASH}] .*|(\d+):? .*|.* [(\[](\S+)[)\]]")
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}(?:[,.'\s]\d{3})+)(?:[.,]00?)?")


def _loosely(text: str) -> str:
    """One export pads a code with zeros, and another writes it as a number, such as `1,010` or `1010.0`."""
    number = _WHOLE_NUMBER.fullmatch(text)
    return re.sub(r"\D", "", number[1]).lstrip("0") if number else fold(text)


class NameList:
    """`what` describes a name for a message. An `open_ended` list lets unknown names pass as they are."""

    def __init__(self, what: str, names: Iterable[str] = (), *, open_ended: bool = False) -> None:
        self.what, self.open_ended = what, open_ended
        self.position: dict[str, int] = {}
        self._alike: dict[str, list[str]] = defaultdict(list)
        self._also: dict[str, dict[str, None]] = defaultdict(dict)
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        if name not in self.position:
            self.position[name] = len(self.position)
            self._alike[fold(name)].append(name)
            self.also_call(name, name)

    def also_call(self, name: str, other: str) -> None:
        """Let other tables use `other`, such as a description, for `name`."""
        self._also[_loosely(other)][name] = None

    def matches(self, text: str) -> list[str]:
        """The names that differ from `text` only in spaces and letter case."""
        return [text] if text in self.position else self._alike.get(fold(text), [])

    def resolve(self, text: str) -> list[str]:
        """The same, or else those that it gives by another name, or as `[10010] Natural 500g`."""
        if (found := self.matches(text)) or self.open_ended:
            return found
        both = _CODE_AND_NAME.fullmatch(text[:200])
        code = next(filter(None, both.groups())) if both else text
        return list(self._also.get(_loosely(text)) or self._also.get(_loosely(code), {}))

    def find(self, text: str) -> str:
        """The name as it was declared."""
        found = self.resolve(text) or [text] * self.open_ended
        if len(found) > 1:
            raise AmbiguousCellError(f"{text!r} may be {found[0]!r} or {found[1]!r}")
        if not found:
            raise CellError(f"expected {self.what}, found {text[:60]!r}{nearest(text, self.position)}")
        return found[0]
