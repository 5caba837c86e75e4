"""How one job shares its cores between the search and the reference."""

from typing import NamedTuple

import evo
import exact
from dairy.support.ranges import require_count


class Allocation(NamedTuple):
    """Whether the reference runs while the search does, and the cores that it may use."""

    concurrent: bool
    reference_cores: int


def available_cores() -> int:
    """The cores that this process may use, within its affinity mask and its container's quota."""
    from joblib import cpu_count

    return cpu_count()


def allocate(
    variant: evo.Variant | None, reference: exact.Highs | exact.Plain, cores: int | None = None
) -> Allocation:
    """The reference runs beside the search if a core is spare, unless it starts from the search's plan."""
    cores = available_cores() if cores is None else cores
    require_count("cores", cores, least=1)
    spare = cores - variant.workers if variant and reference.start != "search" else 0
    return Allocation(True, spare) if spare > 0 else Allocation(False, cores)
