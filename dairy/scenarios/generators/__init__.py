"""Random instances, one module for each family of profiles. They import the instance format."""

from dataclasses import asdict

from dairy.errors import InputError
from dairy.instance import Instance
from dairy.io.instance_format import FORMAT, instance_from_dict
from dairy.scenarios.generators.dimensions import SIZES, Dimensions
from dairy.scenarios.generators.draws import Draw
from dairy.scenarios.generators.paper import balanced, table3
from dairy.scenarios.generators.regional import regional
from dairy.support.ranges import require_count

__all__ = ["PAPER_PROFILES", "PROFILES", "SIZES", "Dimensions", "generate"]

_PROFILES = {"table3": table3, "balanced": balanced, "regional": regional}
PROFILES = tuple(_PROFILES)
PAPER_PROFILES = ("table3", "balanced")
"""The profiles that every solver takes, since they use no optional rule."""


def generate(size: str | Dimensions = "large", profile: str = "table3", seed: int = 0) -> Instance:
    """Draw an instance.

    Args:
        size: `small`, `medium` or `large`, whose dimensions are drawn from Table 3 of Javadi et al. (2024),
            or given dimensions.
        profile: `table3` for the parameters of that table, `balanced` for a plant sized to its demand, or
            `regional` for a dairy with all the rules of the road and of stock.
        seed: The same seed gives the same instance.

    Returns:
        The instance, named after the arguments.

    Raises:
        InputError: If an argument is unknown or out of range.
    """
    if not (isinstance(size, Dimensions) or (isinstance(size, str) and size in SIZES)):
        raise InputError(f"size must be one of {', '.join(SIZES)}, not {size!r}")
    if profile not in PROFILES:
        raise InputError(f"profile must be one of {', '.join(PROFILES)}, not {profile!r}")
    require_count("seed", seed, least=0)
    draw = Draw(seed)
    if isinstance(size, str):
        count = Dimensions(**{name: int(draw.whole(*span)) for name, span in SIZES[size].items()})
    else:
        count, size = size, "x".join(map(str, asdict(size).values()))
    document = _PROFILES[profile](count, draw)
    return instance_from_dict({"format": FORMAT, "name": f"{profile}-{size}-seed{seed}", **document})
