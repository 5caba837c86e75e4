"""The open list of a branch-and-bound tree: best bound first, with plunging."""

import heapq
import itertools
import math
from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar


class Bounded(Protocol):
    @property
    def bound(self) -> float: ...


Node = TypeVar("Node", bound=Bounded)


class OpenNodes(Generic[Node]):
    """Gives the first child of the last node if it had any, and else the newest node of least bound."""

    def __init__(self, root: Node) -> None:
        self._next: list[Node] = [root]
        self._heap: list[tuple[float, int, Node]] = []
        self._numbers = itertools.count(0, -1)

    def __bool__(self) -> bool:
        return bool(self._next or self._heap)

    @property
    def bound(self) -> float:
        """The least bound of any open node, or infinity."""
        return min([math.inf, *(node.bound for node in self._next), *(each[0] for each in self._heap[:1])])

    def pop(self) -> Node:
        return self._next.pop() if self._next else heapq.heappop(self._heap)[2]

    def add(self, children: Sequence[Node]) -> None:
        """Add the children of the node that was popped last, the likeliest first."""
        self._next = list(children[:1])
        for child in children[1:]:
            heapq.heappush(self._heap, (child.bound, next(self._numbers), child))
