"""The first plan of a refined search: a starting plan mended, or a new one drawn top down."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..arrays import Ints, groups
from ..errors import RedistrictingError
from ..feasibility import apportion
from ..text import tr
from .prices import Prices
from .region import Recipe, Region, Workshop
from .repair import keep_connected, rim
from .rounding import grow

MOST_DRAWN = 12
"""The most districts that one layout places."""
_GROUPS = 6
_ATTEMPTS = 4


def mend(shop: Workshop, start: Ints) -> Ints:
    """Keep each district's main piece and its locks, and grow them over the other units."""
    part = shop.part
    level = shop.level(np.arange(part.graph.size))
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


def draw(shop: Workshop, units: Ints, districts: Ints, recipe: Recipe) -> Ints:
    """A district for each of some unlocked units. Many are first drawn as a few groups."""
    part, count = shop.part, len(districts)
    if count in (1, len(units)):
        return districts[np.arange(len(units)) % count]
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
    outcome = Region(shop, units, districts[: len(shares)], prices).redraw(None, recipe)
    if outcome is None:
        raise RuntimeError("only locks can make a rounding fail")
    if count == len(shares):
        return districts[outcome.labels]
    held, sizes = np.bincount(outcome.labels, people), np.bincount(outcome.labels)
    made = apportion(held, np.ones_like(sizes), sizes, count)
    return draw_groups(shop, units, districts, zip(groups(outcome.labels, len(shares)), made), recipe)


def draw_groups(
    shop: Workshop, units: Ints, districts: Ints, parts: Iterable[tuple[Ints, int]], recipe: Recipe
) -> Ints:
    """Draw each group, which is some places among the units and a number of districts."""
    labels, first = np.empty(len(units), dtype=np.int64), 0
    for places, share in parts:
        labels[places] = draw(shop, units[places], districts[first : first + share], recipe)
        first += share
    return labels
