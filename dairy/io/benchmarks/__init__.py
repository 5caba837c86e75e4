"""Readers for the files of public benchmarks: VRPLIB's `.vrp`, and the `.prp` of production routing.

Each gives an instance whose plans cost what the literature says. They import the instance format.
"""

from collections.abc import Callable

from dairy.instance import Instance
from dairy.io.benchmarks.production_routing import read_prp
from dairy.io.benchmarks.skeleton import ROUNDINGS, Remark
from dairy.io.benchmarks.vehicle_routing import read_vrp

__all__ = ["READERS", "ROUNDINGS", "Remark", "read_prp", "read_vrp"]

READERS: dict[str, Callable[..., Instance]] = {".vrp": read_vrp, ".prp": read_prp}
