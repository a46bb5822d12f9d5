"""Variations of a plan. Chance picks their kind, size and heat, so that no input is a bad fit."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Ints
from .opening import MOST_DRAWN, draw
from .prices import Prices
from .region import Recipe, Region
from .workshop import Districts, Judged, Workshop

_MOST_COSTS = 8_000_000
"""The most entries in a region's table of units by districts."""
_REDRAW_SWEEPS, _REWORK_SWEEPS = 32, 64


def vary(shop: Workshop, plan: Judged, wildness: float) -> Judged | None:
    """One trial; None if it came to nothing. `wildness`, up to 1, trades quality for variety."""
    rng, part = shop.rng, shop.part
    if shop.terms.split_cost and not part.least_change and rng.random_sample() < 0.25:
        return _regroup(shop, plan, rng.randint(2, MOST_DRAWN))
    # Least change passes people along chains of districts, and has little use for new layouts.
    redraws, large = (0.2, 0.4) if part.least_change else (0.6, 0.1)
    is_large = rng.random_sample() < large
    size = rng.randint(2, 9)
    heat, nodes_each = 1 + 8 * wildness * wildness, (12, 50)[rng.randint(2)]
    if rng.random_sample() < redraws:
        layouts = 0 if wildness > 0.5 else rng.randint(1, 9)
        recipe = Recipe(_REDRAW_SWEEPS, heat, layouts, nodes_each)
        return _redraw(shop, plan, MOST_DRAWN if is_large else size, recipe)
    depth = rng.randint(2) * rng.random_sample()
    recipe = Recipe(_REWORK_SWEEPS, heat, nodes_each=nodes_each)
    return rework(shop, plan, part.districts if is_large else size, recipe, depth)


def rework(shop: Workshop, plan: Judged, size: int, recipe: Recipe, depth: float) -> Judged:
    districts, region = _region(shop, plan, size)
    labels = np.searchsorted(districts, plan.districts.labels[region.units])
    centres = plan.districts.centres[districts]
    outcome = region.rework(labels, centres, recipe, depth)
    return _with(shop, plan, districts, region, outcome)


def _redraw(shop: Workshop, plan: Judged, size: int, recipe: Recipe) -> Judged | None:
    districts, region = _region(shop, plan, size)
    tied = shop.part.least_change or (region.finest.locks >= 0).any()
    centres = plan.districts.centres[districts] if tied or shop.rng.randint(2) else None
    outcome = region.redraw(centres, recipe)
    return None if outcome is None else _with(shop, plan, districts, region, outcome)


def _regroup(shop: Workshop, plan: Judged, size: int) -> Judged | None:
    """Redraw districts without locks by halving them along county lines."""
    around = _neighbourhood(shop, plan.districts.labels, size)
    districts = np.setdiff1d(around, shop.part.locks)
    units = np.flatnonzero(np.isin(plan.districts.labels, districts))
    if len(districts) < len(around) and shop.graph.subgraph(units).component_count != 1:
        return None
    recipe = Recipe(_REDRAW_SWEEPS, layouts=shop.rng.randint(3))
    varied = plan.districts.copy()
    varied.labels[units] = draw(shop, units, districts, recipe, by_county=True)
    return shop.judge_afresh(varied, districts, plan)


def _region(shop: Workshop, plan: Judged, size: int) -> tuple[Ints, Region]:
    districts = _neighbourhood(shop, plan.districts.labels, size)
    units = np.flatnonzero(np.isin(plan.districts.labels, districts))
    prices = Prices.even(len(districts), shop.part.low, shop.part.high)
    return districts, Region(shop, units, districts, prices)


def _with(shop: Workshop, plan: Judged, districts: Ints, region: Region, new: Districts) -> Judged:
    varied = plan.districts.copy()
    varied.labels[region.units] = districts[new.labels]
    varied.centres[districts], varied.sums[districts] = new.centres, new.sums
    return shop.judge(varied, districts, plan)


def _neighbourhood(shop: Workshop, labels: Ints, size: int) -> Ints:
    """Up to `size` districts that hang together, most often around one that is out of bounds."""
    count, rng = shop.part.districts, shop.rng
    size = min(size, max(math.isqrt(_MOST_COSTS * count // len(labels)), 2))
    if size >= count:
        return np.arange(count)
    pairs = labels[shop.graph.edges]
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    inner, outer = pairs.ravel(), pairs[:, ::-1].ravel()
    strained = np.flatnonzero(shop.part.excess(labels))
    chosen = np.zeros(count, dtype=bool)
    chosen[rng.choice(strained if len(strained) and rng.randint(8) else count)] = True
    for _ in range(size - 1):
        chosen[rng.choice(outer[chosen[inner] & ~chosen[outer]])] = True
    return np.flatnonzero(chosen)
