"""Reverse-mode differentiation of sums and minima, for kernels. A number is the index of its node."""

from typing import NamedTuple

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.jit import inlined

ZERO = 0
"""The node of a 0 that no input can change."""


class Tape(NamedTuple):
    """Node `k` is `first[k] + weight[k] * second[k]`. `slope` is the derivative of `cost[0]` by each node."""

    value: Floats
    slope: Floats
    first: np.ndarray
    second: np.ndarray
    weight: Floats
    size: Ints
    cost: Floats


def new_tape(nodes: int) -> Tape:
    value, slope, weight = np.zeros((3, nodes + 1))
    first, second = np.zeros((2, nodes + 1), np.int32)
    return Tape(value, slope, first, second, weight, np.ones(1, np.int64), np.zeros(1))


@inlined
def _node(tape: Tape, value: float, first: int, second: int, weight: float) -> int:
    at = tape.size[0]
    tape.size[0] = at + 1
    tape.value[at], tape.slope[at] = value, 0.0
    tape.first[at], tape.second[at], tape.weight[at] = first, second, weight
    return at


@inlined
def number(tape: Tape, value: float) -> int:
    """An input or a constant."""
    return _node(tape, value, ZERO, ZERO, 0.0)


@inlined
def plus(tape: Tape, first: int, second: int, weight: float) -> int:
    """`first + weight * second`"""
    if second == ZERO:
        return first
    if first == ZERO and weight == 1:
        return second
    if first == second and weight == -1:
        return ZERO
    return _node(tape, tape.value[first] + weight * tape.value[second], first, second, weight)


@inlined
def least(tape: Tape, first: int, second: int) -> int:
    """The smaller, and of two equals the first."""
    return first if tape.value[first] <= tape.value[second] else second


@inlined
def positive(tape: Tape, node: int) -> int:
    return node if tape.value[node] > 0 else ZERO


@inlined
def charge(tape: Tape, node: int, price: float) -> None:
    """Add to the cost."""
    tape.cost[0] += price * tape.value[node]
    tape.slope[node] += price


@inlined
def rewind(tape: Tape, size: int) -> None:
    """Pass the slopes back to the first `size` nodes, and forget the others."""
    for at in range(tape.size[0] - 1, size - 1, -1):
        slope = tape.slope[at]
        if slope != 0:
            tape.slope[tape.first[at]] += slope
            tape.slope[tape.second[at]] += slope * tape.weight[at]
    tape.size[0] = size
