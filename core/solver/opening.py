"""The first plan of a refined search: a starting plan mended, or a new one drawn top down."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, groups
from ..errors import RedistrictingError
from ..feasibility import apportion
from ..text import tr
from .level import Level
from .prices import Prices
from .region import Recipe, Region, Workshop
from .repair import keep_connected, rim
from .rounding import grow

MOST_DRAWN = 12
"""The most districts that one layout places."""
_GROUPS = 6
_RECIPE = Recipe(sweeps=60, layouts=12)
_ATTEMPTS = 4


def mend(shop: Workshop, start: Ints) -> Ints:
    """Keep each district's main piece and its locks, and grow them over the other units."""
    part = shop.part
    units = np.arange(part.graph.size)
    level = Level(shop.graph, part.population, shop.terms.counties, part.locks, units)
    for _ in range(_ATTEMPTS):
        kept = keep_connected(level, start, part.districts, shop.random, shop.monitor)
        if kept is not None:
            turns = shop.random.random_sample(part.graph.size)
            costs = np.broadcast_to(turns, (part.districts, len(turns)))
            return grow(level.neighbours, costs, kept, rim(level, kept), shop.monitor)
    raise RedistrictingError(
        tr(
            "No way was found to connect the locked units of every district at once: the paths "
            "between them cross, or leave no unit for another district. Unlock those that lie "
            "apart from the rest of their district."
        )
    )


def draw(shop: Workshop, units: Ints, count: int) -> Ints:
    """Labels for `count` districts. Many are first drawn as a few groups, and those divided."""
    part = shop.part
    if count in (1, len(units)):
        return np.arange(len(units)) % count
    people = part.population[units]
    if count <= MOST_DRAWN:
        shares = np.ones(count, dtype=np.int64)
        prices = Prices.even(count, part.low, part.high)
    else:
        shares = np.bincount(np.arange(count) % min(-(-count // _GROUPS), _GROUPS))
        mean = people.sum() / count
        # A group at its bound would leave its districts no room.
        leeway = max(min(part.high - mean, mean - part.low), 0) / 3
        prices = Prices(shares * (mean - leeway), shares * (mean + leeway))
    outcome = Region(shop, units, np.arange(len(shares)), prices).redraw(None, _RECIPE)
    if outcome is None:
        raise RuntimeError("only locks can make a rounding fail")
    if count == len(shares):
        return outcome.labels
    held, sizes = np.bincount(outcome.labels, people), np.bincount(outcome.labels)
    labels, first = np.empty(len(units), dtype=np.int64), 0
    for places, share in zip(
        groups(outcome.labels, len(shares)), apportion(held, np.ones_like(sizes), sizes, count)
    ):
        labels[places] = first + draw(shop, units[places], share)
        first += share
    return labels
