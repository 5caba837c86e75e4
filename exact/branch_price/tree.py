"""Branch and price: a search tree whose every node is the route LP."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from exact.branch_price.branching import Branch, Decisions, limits_after, score, split_orders, tours_in_use
from exact.branch_price.master import RouteLp
from exact.core import clock
from exact.core.open_nodes import OpenNodes
from exact.core.routes import Tour

ROUGHLY = 1e-5


class Node(NamedTuple):
    bound: float
    branches: tuple[Branch, ...]
    # The decision that made it, its value, 1 for up, and the parent's LP value.
    origin: tuple[int, float, int, float] | None = None


class Tree:
    """Takes the open node of least bound and plunges from it. `on_leaf` gets each whole solution.

    `cutoff()` is the cost from which a node is of no interest. A node that is closed, for that or any
    other reason, leaves its bound behind, so `bound` never rests on a leaf having been a plan. Up to `probes`
    untried decisions are solved both ways at each node, which pays in a proof and not in a quick search.
    """

    def __init__(
        self,
        lp: RouteLp,
        cutoff: Callable[[], float],
        on_leaf: Callable[[np.ndarray, list[Tour]], object],
        probes: int,
    ) -> None:
        self._probes = probes
        self._lp, self._cutoff, self._on_leaf = lp, cutoff, on_leaf
        self._decisions, self._open = Decisions(lp), OpenNodes(Node(-math.inf, ()))
        self._closed_bound, self._deadline = math.inf, 0.0

    @property
    def bound(self) -> float:
        return min(self._closed_bound, self._open.bound)

    @property
    def exhausted(self) -> bool:
        return not self._open

    def step(self, seconds: float) -> None:
        """Solve one node and split it."""
        self._deadline = clock.now() + seconds
        self._open.add(self._children(self._open.pop()))

    def _children(self, node: Node) -> list[Node]:
        bound = node.bound
        for tolerance in (ROUGHLY, 0.0):
            if bound < self._cutoff():
                bound = max(bound, self._solve(node, tolerance))
                node = node._replace(origin=None)
            if bound >= self._cutoff() or not self._lp.solved:
                break
            if children := self._split(node._replace(bound=bound)):
                return children
            self._on_leaf(
                self._lp.values, [tour for tour, weight in tours_in_use(self._lp).items() if weight > 0.5]
            )
        self._closed_bound = min(self._closed_bound, bound)
        return []

    def _solve(self, node: Node, tolerance: float) -> float:
        lp, cutoff = self._lp, self._cutoff()
        lp.restrict(limits_after(node.branches, lp.unlimited))
        bound = lp.solve(self._deadline - clock.now(), cutoff, tolerance)
        if node.origin:
            decision, value, up, before = node.origin
            reached = lp.objective if lp.solved else math.inf
            self._decisions.learn(
                decision, value, up, min(reached, cutoff, before + 0.1 * abs(before)) - before
            )
        return bound

    def _split(self, node: Node) -> list[Node]:
        """Two children, the likelier first, or none if the solution is whole."""
        values, before = self._decisions.values(), self._lp.objective
        ranked = self._decisions.ranked(values)
        if not ranked:
            return [self._child(node, branch) for branch in split_orders(self._lp) or ()]
        best_score, best = -1.0, list[Node]()
        for decision, estimate, untried in ranked[: max(self._probes, 1)]:
            value, merit = values[decision], estimate
            children = [
                self._child(node, branch)._replace(origin=(decision, value, up, before))
                for up, branch in enumerate(self._decisions.split(decision, value))
            ][:: -1 if value % 1 > 0.3 else 1]
            if untried and self._probes and clock.now() < self._deadline:
                children = sorted(map(self._probed, children), key=lambda child: child.bound)
                merit = float(score(*(min(child.bound, self._cutoff()) - node.bound for child in children)))
            if merit > best_score or not best:
                best_score, best = merit, children
        return best

    def _child(self, node: Node, branch: Branch) -> Node:
        return Node(node.bound, (*node.branches, branch))

    def _probed(self, node: Node) -> Node:
        return node._replace(bound=max(node.bound, self._solve(node, ROUGHLY)), origin=None)
