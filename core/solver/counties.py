"""Divides a region along county lines, into groups that each fill whole districts.

A group of m districts needs at most about m - 1 splits, so each further group saves one.
Annealing seldom meets such a division by chance; cutting random spanning trees does.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from ..arrays import Bools, Ints
from .level import Level
from .region import Workshop
from .tune import K

_MOST_TREES = 60
_MOST_NODES = 20_000
"""Summed over the trees."""


def county_groups(shop: Workshop, units: Ints, count: int) -> list[tuple[Ints, int]]:
    """Places among the units, and the number of districts that they make, for each group."""
    level = shop.level(units)
    first, second = level.counties[level.graph.edges].T
    level = level.merged(level.graph.pieces((first == second) & (first >= 0)))
    best, least = None, math.inf
    trees = min(_MOST_TREES, _MOST_NODES // level.graph.size) if count > 1 else 0
    for _ in range(shop.random.randint(trees + 1) + (trees > 0)):
        for side, share in _cuts(shop, level, count):
            first, second = side[level.graph.edges].T
            cost = math.fsum(level.graph.lengths[first != second]) + (first != second).sum()
            cost *= 1 + K("cn", 1) * shop.random.random_sample()
            if cost < least:
                best, least = (side[level.node_of], share), cost
    if best is None:
        return [(np.arange(len(units)), count)]
    halves = (np.flatnonzero(best[0]), best[1]), (np.flatnonzero(~best[0]), count - best[1])
    return [
        (half[places], share)
        for half, districts in halves
        for places, share in county_groups(shop, units[half], districts)
    ]


def _cuts(shop: Workshop, level: Level, count: int) -> Iterator[tuple[Bools, int]]:
    """The branches of a random spanning tree that fill some districts and leave the rest theirs."""
    shop.monitor.check()
    order, parent = _random_tree(level, shop.random)
    people, sizes = level.people.tolist(), level.sizes.tolist()
    for node in reversed(order[1:]):
        people[parent[node]] += people[node]
        sizes[parent[node]] += sizes[node]
    low, high, root = shop.part.low, shop.part.high, order[0]
    for node in order[1:]:
        share = round(count * people[node] / max(people[root], 1e-9))
        sides = (
            (share, people[node], sizes[node]),
            (count - share, people[root] - people[node], sizes[root] - sizes[node]),
        )
        if all(0 < made <= size and made * low <= held <= made * high for made, held, size in sides):
            shop.monitor.check()
            side = [False] * len(order)
            for other in order[1:]:
                side[other] = other == node or side[parent[other]]
            yield np.array(side), share


def _random_tree(level: Level, random: np.random.RandomState) -> tuple[list[int], dict[int, int]]:
    """Prim's algorithm under random weights: the nodes, parents first, and their parents."""
    weights = iter(random.random_sample(len(level.tails)).tolist())
    parent: dict[int, int] = {}
    heap = [(0.0, 0, 0)]
    while heap:
        _, node, above = heappop(heap)
        if node not in parent:
            parent[node] = above
            for other in level.neighbours[node]:
                if other not in parent:
                    heappush(heap, (next(weights), other, node))
    return list(parent), parent
