"""Informed seeds: where the centres go, when contiguity is left out of account."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..monitor import Monitor
from .prices import Prices
from .tune import K

_RECENTRINGS = int(K("lloyd", 8))
_PRICE_STEPS = int(K("psteps", 12))


class Layout(NamedTuple):
    cost: float
    sites: Ints
    per_head: Floats


def lay_out(
    table: Floats, homes: Ints, people: Floats, sites: Ints, bounds: Prices, monitor: Monitor
) -> Layout:
    """From the given sites, price and re-centre in turn until the centres rest.

    `table` holds the cost of serving each node (columns) from each site (rows), and
    `homes` the node that each site lies in.
    """
    per_head = np.zeros(len(sites))
    step = float(table[sites].min(axis=0).sum() / max(people.sum(), 1e-9)) / 2
    for turn in range(_RECENTRINGS):
        monitor.check()
        cost, per_head, labels = _price(table[sites], people, per_head, step / (1 + turn), bounds)
        layout = Layout(cost, sites, per_head)
        sites = sites.copy()
        for district in range(len(sites)):
            inside = labels == district
            if len(own := inside[homes].nonzero()[0]):
                sites[district] = own[table[own][:, inside].sum(axis=1).argmin()]
        if np.array_equal(sites, layout.sites):
            break
    return layout


def _price(
    costs: Floats, people: Floats, per_head: Floats, step: float, bounds: Prices
) -> tuple[float, Floats, Ints]:
    """Climb the dual of the assignment problem; a step halves when its price overshoots."""
    count = len(costs)
    steps, before = np.full(count, step), np.zeros(count)
    costs = np.ascontiguousarray(costs.T)
    column = people[:, None]
    for _ in range(_PRICE_STEPS):
        labels = (costs + column * per_head).argmin(axis=1)
        offsets = np.bincount(labels, people, count) - bounds.middle
        signs = np.sign(offsets - np.sign(per_head) * bounds.leeway)
        steps *= np.where(signs * before < 0, 0.5, 1.2)
        per_head, before = per_head + signs * steps, signs
    priced = costs + column * per_head
    paid = (per_head * bounds.middle + np.abs(per_head) * bounds.leeway).sum()
    return float(priced.min(axis=1).sum() - paid), per_head, priced.argmin(axis=1)
