"""First populations of the paper's strings, and the strings that come closest to a given plan."""

from collections import defaultdict
from typing import Protocol

import numpy as np

from dairy import Instance, Plan
from dairy.instance import Floats
from evo.paper.chromosome import GENE, Chromosome, Encoding, Genes

__all__ = ["all_random", "half_seeded"]

FAVOURITES = 3


class FirstPopulation(Protocol):
    """Make `count` chromosomes for an instance."""

    def __call__(self, instance: Instance, count: int, rng: np.random.Generator) -> list[Chromosome]: ...


def half_seeded(instance: Instance, count: int, rng: np.random.Generator) -> list[Chromosome]:
    """The first population of Javadi et al. (2024), section 5.1.2.

    One line string holds each line's three cheapest families, and its variations make up half of the
    population. The other line strings, and all vehicle strings, are random.

    Args:
        instance: The problem.
        count: The size of the population.
        rng: The search's generator.

    Returns:
        `count` chromosomes.
    """
    encoding = Encoding.of(instance)
    seeded = _seeded_lines(instance, encoding.lines[1], rng)
    lines = [seeded, *(_exchange_segments(seeded, rng) for _ in range(count // 2 - 1))][:count]
    return _completed(encoding, lines, count, rng)


def all_random(instance: Instance, count: int, rng: np.random.Generator) -> list[Chromosome]:
    """A first population with both strings drawn uniformly.

    Args:
        instance: The problem.
        count: The size of the population.
        rng: The search's generator.

    Returns:
        `count` chromosomes.
    """
    return _completed(Encoding.of(instance), [], count, rng)


def encoded(instance: Instance, plan: Plan) -> list[Chromosome]:
    """Chromosomes that resemble a plan, one for each day with other routes. Unknown names are passed over.

    A vehicle's row serves every day and quantities are the decoder's, so none need decode to the plan itself.
    """
    position, encoding = instance.position, Encoding.of(instance)
    families: dict[int, dict[tuple[int, int], None]] = defaultdict(dict)
    for lot in sorted(plan.lots, key=lambda lot: lot.day):
        if lot.line in position["lines"] and lot.product in position["products"]:
            family = int(instance.family_of_product[position["products"][lot.product]])
            families[position["lines"][lot.line]][lot.day, family] = None
    stops: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for route in plan.routes:
        if route.vehicle in position["vehicles"]:
            centers = [
                position["centers"][stop.center] for stop in route.stops if stop.center in position["centers"]
            ]
            stops[route.day][position["vehicles"][route.vehicle]] += centers
    if not (families or stops):
        return []
    lines = np.array(
        [
            _line_row([family for _, family in families[line]], line, instance, encoding)
            for line in range(encoding.lines[0])
        ],
        GENE,
    )
    days = list(stops.values()) or [{}]
    strings = dict.fromkeys(_vehicle_rows([day, *days], encoding) for day in days)
    return [Chromosome(lines, np.array(rows, GENE)) for rows in strings]


def _line_row(families: list[int], line: int, instance: Instance, encoding: Encoding) -> Genes:
    """The families in running order, repeated to the length of a row. An idle line keeps out of the way."""
    length = encoding.lines[1]
    if not families:
        can_make = np.bincount(instance.family_of_product, instance.lines.rate[line] > 0, encoding.families)
        families = [int(can_make.argmin())]
    elif len(families) > length:
        families = list(dict.fromkeys(families))
    return np.resize(np.array(families, GENE), length)


def _vehicle_rows(days: list[dict[int, list[int]]], encoding: Encoding) -> tuple[tuple[int, ...], ...]:
    """Each vehicle's stops on these days, in order, and then the centers that it never visits."""
    vehicles, centers = encoding.vehicles
    return tuple(
        tuple(dict.fromkeys([*(center for day in days for center in day.get(vehicle, ())), *range(centers)]))
        for vehicle in range(vehicles)
    )


def _completed(
    encoding: Encoding, lines: list[Genes], count: int, rng: np.random.Generator
) -> list[Chromosome]:
    """Add random line strings up to `count`, and give each a random vehicle string."""
    drawn = rng.integers(encoding.families, size=(count - len(lines), *encoding.lines), dtype=GENE)
    vehicles, centers = encoding.vehicles
    in_order = np.tile(np.arange(centers, dtype=GENE), (vehicles, 1))
    return [Chromosome(string, rng.permuted(in_order, axis=1)) for string in (*lines, *drawn)]


def _seeded_lines(instance: Instance, length: int, rng: np.random.Generator) -> Genes:
    costs = _family_costs(instance)
    rows = []
    for line_costs in costs:
        cheapest = np.argsort(line_costs, kind="stable")[:FAVOURITES]
        cheapest = cheapest[: max(np.isfinite(line_costs).sum(), 1)]
        rows.append(rng.permutation(np.resize(cheapest, length)))
    genes = np.array(rows, GENE)
    for family in np.setdiff1d(np.arange(costs.shape[1]), genes):
        is_spare = np.bincount(genes.ravel())[genes] > 1
        if len(places := np.argwhere(is_spare & np.isfinite(costs[:, [family]]))):
            genes[tuple(rng.choice(places))] = family
    return genes


def _family_costs(instance: Instance) -> Floats:
    """`[lines, families]`: preparing and processing a mean day's orders; infinite if the line cannot."""
    lines, makes = instance.lines, instance.lines.rate > 0
    orders = instance.centers.demand.sum(axis=1).mean(axis=0)
    minutes = lines.setup_minutes + orders / np.where(makes, lines.rate, np.inf)
    minute_cost = instance.line_day_cost.mean(axis=0) / max(instance.calendar.regular_minutes.max(), 1)
    product_costs = makes * (orders * instance.products.unit_cost + minutes * minute_cost[:, None])
    in_family = instance.family_of_product[:, None] == np.arange(len(instance.families.name))
    batch_costs = instance.recipes.batch_cost.mean(axis=0)[instance.recipe_of_family]
    return np.where(makes @ in_family, product_costs @ in_family + batch_costs, np.inf)


def _exchange_segments(genes: Genes, rng: np.random.Generator) -> Genes:
    """Exchange a stretch of genes between two lines; with one line, shuffle the stretch."""
    varied = genes.copy()
    stretch = slice(*np.sort(rng.choice(genes.shape[1] + 1, size=2, replace=False)))
    if len(genes) == 1:
        rng.shuffle(varied[0, stretch])
    else:
        pair = rng.choice(len(genes), size=2, replace=False)
        varied[pair, stretch] = genes[pair[::-1], stretch]
    return varied
