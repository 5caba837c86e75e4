"""Expressions and constraints as an instance file has them: documents in, validated records out, and back."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, fields, is_dataclass
from typing import Any

from dairy.errors import InputError
from dairy.instance import QUANTITIES, Constraint, Expression, Instance, Term
from dairy.instance.expressions import KEY_OF_AXIS, SPANS, Limit, limit_on
from dairy.io.validation import Validator, nearest

Names = Mapping[str, Any]
"""The names of the members of each group, as tuples or as the keys of mappings."""


def read_term(instance: Instance, document: Mapping[str, Any] | Term) -> Term:
    """Validate one term, such as `{"of": "made", "day": 1}`.

    Raises:
        InputError: With the place and the cause of each problem.
    """
    valid = Validator()
    term = _term(valid, "term", document, instance.position, instance.days)
    if valid.problems:
        raise InputError(*valid.problems)
    return term


def read_expressions(valid: Validator, documents: Any, names: Names, days: int) -> tuple[Expression, ...]:
    expressions: dict[str, Expression] = {}
    for place, given in _listed(valid, "expressions", documents):
        if (document := _record(valid, place, given, Expression)) is None:
            continue
        name = valid.text(f"{place}.name", document.get("name"))
        if name in QUANTITIES or name == "cost":
            valid.refuse(
                f"{place}.name", f"{name!r} is built in, and cannot be declared; choose another name"
            )
        elif name in expressions:
            valid.refuse(f"{place}.name", f"the name {name!r} is repeated")
        if not document.get("terms"):
            valid.expect(f"{place}.terms", "a list of at least one term", document.get("terms"))
        terms = _listed(valid, f"{place}.terms", document.get("terms") or None)
        expressions[name] = Expression(
            name,
            tuple(_term(valid, where, term, names, days) for where, term in terms),
            _number(valid, f"{place}.price", document.get("price"), 0.0),
            valid.text(f"{place}.unit", document["unit"]) if document.get("unit") not in (None, "") else "",
        )
    return tuple(expressions.values())


def read_constraints(
    valid: Validator, documents: Any, expressions: Iterable[Expression], days: int
) -> tuple[Constraint, ...]:
    counted = {name: frozenset({name}) for name in QUANTITIES}
    counted |= {expression.name: expression.quantities for expression in expressions}
    constraints = [
        _constraint(valid, place, document, counted, days)
        for place, given in _listed(valid, "constraints", documents)
        if (document := _record(valid, place, given, Constraint)) is not None
    ]
    # A list of nulls, or an infinite maximum, limits nothing.
    return tuple(each for each in constraints if each.min is not None or each.max is not None)


def _listed(valid: Validator, place: str, value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, list | tuple):
        return [(f"{place}[{at}]", item) for at, item in enumerate(value)]
    if value is not None:
        valid.expect(place, "a list", value)
    return []


def _record(valid: Validator, place: str, value: Any, kind: type) -> dict[str, Any] | None:
    """The keys and values of a document, or of a record that a program has built."""
    document = asdict(value) if is_dataclass(value) and not isinstance(value, type) else value
    valid.record(place, document, [item.name for item in fields(kind)])
    return document if isinstance(document, dict) else None


def _number(valid: Validator, place: str, value: Any, absent: Any, *, limit: bool = False) -> Any:
    number = math.inf if value is None else float(valid.numbers(place, value, {}, limit=limit))
    return absent if number == math.inf else number


def _term(valid: Validator, place: str, given: Any, names: Names, days: int) -> Term:
    if (document := _record(valid, place, given, Term)) is None:
        return Term("made")
    weight = _number(valid, f"{place}.weight", document.get("weight"), 1.0)
    if (quantity := valid.member(f"{place}.of", document.get("of"), QUANTITIES)) not in QUANTITIES:
        return Term("made")
    axes, chosen = QUANTITIES[quantity].axes, {}
    for axis, key in KEY_OF_AXIS.items():
        if (value := document.get(key)) is None:
            continue
        if axis not in axes:
            keys = ", ".join(KEY_OF_AXIS[axis] for axis in axes)
            valid.refuse(f"{place}.{key}", f"{quantity!r} is not counted by {key}, only by {keys}")
        elif axis == "days":
            chosen[key] = _members(
                valid, f"{place}.day", value, lambda at, day: valid.whole(at, day, 1, days)
            )
        else:
            known = names[axis]
            chosen[key] = _members(
                valid, f"{place}.{key}", value, lambda at, name, known=known: valid.member(at, name, known)
            )
    return Term(quantity, weight, **chosen)


def _members(valid: Validator, place: str, value: Any, read: Callable[..., Any]) -> tuple[Any, ...]:
    """One value or a list of them, without repeats."""
    items = _listed(valid, place, value) if isinstance(value, list | tuple) else [(place, value)]
    if not items:
        valid.refuse(place, "the list is empty; leave the key out to count all")
    return tuple(dict.fromkeys(read(where, item) for where, item in items))


def _constraint(
    valid: Validator, place: str, document: dict[str, Any], counted: Mapping[str, frozenset[str]], days: int
) -> Constraint:
    name, over = document.get("expression"), document.get("over")
    if name == "cost":
        valid.refuse(f"{place}.expression", "the cost cannot be constrained; it is what the plan minimises")
    else:
        name = valid.member(f"{place}.expression", name, counted)
    if (over := "plan" if over is None else over) not in SPANS:
        valid.refuse(
            f"{place}.over", f"expected plan, day or so_far, found {over!r:.60}{nearest(over, SPANS)}"
        )
        over = "day"
    least, most = (_limit(valid, f"{place}.{key}", document.get(key), over, days) for key in ("min", "max"))
    if document.get("min") is None and document.get("max") is None:
        valid.refuse(place, "has neither a min nor a max")
    barred = sorted(quantity for quantity in counted.get(name, ()) if not QUANTITIES[quantity].allows_min)
    if barred and least is not None:
        allowed = ", ".join(quantity for quantity, kind in QUANTITIES.items() if kind.allows_min)
        valid.refuse(
            f"{place}.min", f"{name!r} counts {barred[0]}, which may have no min; these may: {allowed}"
        )
    _check_order(valid, place, least, most, days)
    cost = _number(valid, f"{place}.excess_cost", document.get("excess_cost"), None)
    return Constraint(name, over, least, most, cost)


def _limit(valid: Validator, place: str, value: Any, over: str, days: int) -> Limit:
    def number(place: str, value: Any) -> Any:
        return _number(valid, place, value, None, limit=".max" in place)

    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        return number(place, value)
    if over == "plan":
        valid.refuse(place, "a limit over the plan is one number; for a list, set over to day or so_far")
    elif len(value) != days:
        valid.refuse(place, f"has {len(value)} values, expected one for each of the {days} days")
    else:
        return shortest_limit([number(*item) for item in _listed(valid, place, value)])
    return None


def shortest_limit(by_day: Sequence[float | None]) -> Limit:
    """One number, or None, if all days have the same limit."""
    return by_day[0] if len(set(by_day)) == 1 else tuple(by_day)


def _check_order(valid: Validator, place: str, least: Limit, most: Limit, days: int) -> None:
    by_day = isinstance(least, tuple) or isinstance(most, tuple)
    for day in range(days if by_day else 1):
        low, high = limit_on(least, day), limit_on(most, day)
        if low is not None and high is not None and low > high:
            when = f" on day {day + 1}" if by_day else ""
            valid.refuse(f"{place}.min", f"{low:g} is above the max of {high:g}{when}")
            return


def document_of(record: Expression | Constraint | Term, *, labels: bool = True) -> dict[str, Any]:
    """The shortest document that reads back as `record`. Without `labels`, an expression has no unit."""
    return {
        item.name: _plain(value, single=isinstance(record, Term))
        for item in fields(record)
        if (value := getattr(record, item.name)) != item.default and (labels or item.name != "unit")
    }


def _plain(value: Any, *, single: bool) -> Any:
    if isinstance(value, Term):
        return document_of(value)
    if isinstance(value, tuple):
        items = [_plain(item, single=single) for item in value]
        return items[0] if single and len(items) == 1 else items
    return int(value) if isinstance(value, float) and value.is_integer() and value < 2**53 else value
