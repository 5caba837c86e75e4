"""Small parts of one layout put into another. Each has its own charge, so each is judged by itself."""

from collections.abc import Iterator

import numpy as np

from dairy.instance import Ints
from evo.memetic.data.sequences import as_lists, differing_days, from_lists, occupied
from evo.memetic.replanning.state import ChargedState


def differing(one: Ints, other: Ints) -> np.ndarray:
    """Which lists of two arrays differ."""
    return (one[..., 0] != other[..., 0]) | ((one[..., 1:] != other[..., 1:]) & occupied(one)).any(axis=-1)


def take_routes(state: ChargedState, donor: Ints) -> None:
    """Offer the donor's routes of each day, by the smallest groups of trucks that serve the same centers."""
    for day in np.flatnonzero(differing_days(state.stops, donor)):
        for trucks in _linked(state.stops[day], donor[day]):
            stops = state.stops.copy()
            stops[day, trucks] = donor[day, trucks]
            state.offer(state.lots, stops)


def _linked(own: Ints, other: Ints) -> Iterator[list[int]]:
    groups: list[tuple[set[int], set[int]]] = []
    differs = np.flatnonzero(differing(own, other)).tolist()
    for truck in differs:
        trucks = {truck}
        places = {
            place for tour in (own[truck], other[truck]) for place in tour[1 : tour[0] + 1].tolist()
        } - {0}
        for group in [group for group in groups if group[1] & places]:
            groups.remove(group)
            trucks, places = trucks | group[0], places | group[1]
        groups.append((trucks, places))
    yield from (sorted(trucks) for trucks, _ in groups)
    yield from [differs] * (len(groups) > 1)


def take_lots(state: ChargedState, donor: Ints) -> None:
    """Offer the donor's lots of each recipe, of each product, and of each line and day."""
    instance, rng = state.instance, state.context.rng
    for groups in (instance.recipe_of_product, np.arange(len(instance.products.name))):
        for group in rng.permutation(np.unique(groups)):
            if state.context.expired() or not differing_days(state.lots, donor).any():
                return
            state.offer(_with_products(state, donor, groups == group), state.stops)
    for day, line in np.argwhere(differing(state.lots, donor)):
        lots = state.lots.copy()
        lots[day, line] = donor[day, line]
        state.offer(lots, state.stops)


def _with_products(state: ChargedState, donor: Ints, taken: np.ndarray) -> Ints:
    """A run with the products of the earlier plan or of the donor gets its order too."""
    own, other, earlier = map(as_lists, (state.lots, donor, state.charges.lots))
    family = state.instance.family_of_product
    for day, line in np.argwhere(differing(state.lots, donor)).tolist():
        run = [item for item in own[day][line] if not taken[item] or item in other[day][line]]
        for item in (item for item in other[day][line] if taken[item] and item not in run):
            siblings = [at for at, each in enumerate(run, start=1) if family[each] == family[item]]
            run.insert(max(siblings, default=len(run)), item)
        models = (model[day][line] for model in (earlier, other))
        own[day][line] = next((model for model in models if sorted(model) == sorted(run)), run)
    return from_lists(own, donor.shape)


def exchange_work(state: ChargedState) -> None:
    """Offer to swap the day's work of two trucks, or of two lines, where that makes it more as it was."""
    for side, earlier in enumerate((state.charges.lots, state.charges.stops)):
        for day in np.flatnonzero(differing_days((state.lots, state.stops)[side], earlier)):
            before = [set(items) - ({0} if side else set()) for items in as_lists(earlier[day, None])[0]]
            for one in range(len(before)):
                layout = state.lots.copy(), state.stops.copy()
                now = [
                    set(items) - ({0} if side else set()) for items in as_lists(layout[side][day, None])[0]
                ]
                gains = [
                    _likeness(now[other], before[one])
                    + _likeness(now[one], before[other])
                    - _likeness(now[one], before[one])
                    - _likeness(now[other], before[other])
                    for other in range(len(before))
                ]
                if gains[other := int(np.argmax(gains))] > 1e-9:
                    layout[side][day, [one, other]] = layout[side][day, [other, one]]
                    state.offer(*layout, state.model.tolerance)


def _likeness(one: set[int], other: set[int]) -> float:
    return len(one & other) / len(one | other) if one or other else 1.0
