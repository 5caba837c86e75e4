"""The replay of a plan, under the name that the manual of release 1.0 gave it."""

from dairy.scenarios.replay import replay, sample_demands

__all__ = ["replay", "sample_demands"]
