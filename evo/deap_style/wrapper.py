"""Telling DEAP's calling convention from ours, and checking an operator before its first call."""

import functools
import inspect
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from dairy import InputError
from evo.individual import Cost


@dataclass(frozen=True, eq=False)
class DeapStyle:
    """A function that is marked as following DEAP's conventions. Calling this calls the function."""

    function: Callable[..., Any]
    arguments: Mapping[str, Any]

    def __call__(self, *individuals: Any, **arguments: Any) -> Any:
        return self.function(*individuals, **{**self.arguments, **arguments})


def from_deap(function: Callable[..., Any] | str, **arguments: Any) -> DeapStyle:
    """Mark a selection, crossover or mutation of your own as written in DEAP's style.

    The functions of `deap.tools` need no mark. A marked function may draw from the global `random` and
    may change its arguments, which are copies. It also works as a decorator.

    Args:
        function: The function, or its dotted name. A selection or survival takes `(individuals, k)`, a
            crossover `(ind1, ind2)` and a mutation `(individual)`. The last two return a tuple, and are
            called for each row of their string, as a list of integers.
        **arguments: Its further arguments, as for `Toolbox.register`.

    Returns:
        An operator for the settings of a variant.

    Raises:
        InputError: If `function` names no function.

    Example:
        `evo.PaperGA(vehicle_mutation=evo.from_deap(my_mutation, indpb=0.1))`
    """
    try:
        found = pkgutil.resolve_name(function) if isinstance(function, str) else function
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"from_deap: cannot import {function}: {error}") from error
    if not callable(found):
        raise InputError(f"from_deap: expected a function or its dotted name, not {function!r}")
    return DeapStyle(found, arguments)


class DeapList(list):
    """What a function in DEAP's style is given: a list with a `fitness`."""

    position: int

    @functools.cached_property
    def fitness(self) -> Any:
        return Cost()


@dataclass(frozen=True)
class Part:
    """An operator as a setting gives it, taken apart. `key` is the name of that setting."""

    key: str
    call: functools.partial[Any]
    marked: bool

    @classmethod
    def of(cls, key: str, operator: Any) -> Self:
        if not callable(operator):
            raise InputError(
                f"{key} must be a function (`_target_` with `_partial_: true`), not {operator!r}"
            )
        positional: tuple[Any, ...] = ()
        named: dict[str, Any] = {}
        marked = False
        # Hydra's subclass of `partial` inspects its target anew at each call, which takes ten times as long.
        while isinstance(operator, functools.partial | DeapStyle):
            if isinstance(operator, DeapStyle):
                operator, named, marked = operator.function, {**operator.arguments, **named}, True
            else:
                positional, named = operator.args + positional, operator.keywords | named
                operator = operator.func
        return cls(key, functools.partial(operator, *positional, **named), marked)

    @property
    def stock_name(self) -> str | None:
        """The name in `deap.tools`, if the function is from there."""
        named = self._named
        return named.__name__ if str(named.__module__).startswith("deap.tools") else None

    @property
    def in_deap_style(self) -> bool:
        return self.marked or self.stock_name is not None

    @property
    def name(self) -> str:
        if self.stock_name:
            return f"deap.tools.{self.stock_name}"
        return f"{self._named.__module__}.{self._named.__qualname__}"

    @property
    def _named(self) -> Any:
        function = self.call.func
        return function if hasattr(function, "__qualname__") else type(function)

    def refusal(self, requirement: str, finding: str) -> InputError:
        """The error that says what the setting must do, and what this operator does instead."""
        return InputError(f"{self.key} must {requirement}, but {self.name} {finding}")

    def require_kind(self, prefix: str, kind: str) -> None:
        """Refuse a function of `deap.tools` whose name shows that it does another job."""
        if self.stock_name and not self.stock_name.startswith(prefix):
            raise self.refusal(f"be a {kind}", "is none")

    def require_signature(self, *parameters: str, **named: Any) -> None:
        """Refuse an operator that cannot be called with these positional and named arguments."""
        try:
            signature = inspect.signature(self.call.func)
        except (TypeError, ValueError):
            return  # A compiled function may not tell.
        try:
            signature.bind(*self.call.args, *parameters, **named | self.call.keywords)
        except TypeError as error:
            hint = "" if self.in_deap_style else "; a function in DEAP's style needs evo.from_deap"
            raise self.refusal(f"take ({', '.join(parameters)})", f"cannot: {error}{hint}") from None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Call the operator. A stock one fails only through its settings, so that needs no traceback."""
        try:
            return self.call(*arguments, **named)
        except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
            if self.stock_name is None:
                raise
            raise self.refusal(
                "have arguments that work", f"fails with {self.call.keywords}: {error}"
            ) from error
