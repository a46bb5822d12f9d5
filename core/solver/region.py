"""One trial of the refined method: some neighbouring districts, drawn anew or reworked."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .annealing import Schedule, anneal
from .centres import Centres
from .draft import Draft
from .exchanges import settle
from .layout import Layouts
from .level import Level, coarsen
from .prices import Prices
from .repair import connect
from .workshop import Districts, Workshop

_COLD = 0.15
"""The last heat at each level, as a share of what a move changes there."""


class Recipe(NamedTuple):
    """How a trial goes about its work."""

    sweeps: int
    heat: float = 1.0
    layouts: int = 1
    """How many layouts compete. With none, the centres stay where chance has put them."""
    nodes_each: int = 50
    """Nodes for each district at the coarsest level."""


class Region:
    """Its units and districts are numbered from 0. Centres keep the part's numbers."""

    def __init__(self, shop: Workshop, units: Ints, districts: Ints, prices: Prices) -> None:
        self.shop = shop
        self.units = units
        self.count = len(districts)
        self.prices = prices
        local = np.full(shop.part.districts + 1, -1)
        local[districts] = np.arange(self.count)
        level = shop.level(units)
        self.finest = replace(level, locks=local[level.locks])
        self._town_costs = shop.terms.town_costs[units]
        self._rule_costs = shop.terms.rule_costs(units, districts)

    def redraw(self, centres: Ints | None, recipe: Recipe) -> Districts | None:
        """Seed, round and refine, from some of the given centres or from none.

        None if the rounding found no way to connect the locked units.
        """
        shop = self.shop
        levels = self._coarsen(np.zeros(len(self.units), dtype=np.int64), recipe)
        top = levels[-1]
        places = np.argsort(shop.site_ranks[self.units], kind="stable")
        places = places[: shop.sites_each * self.count]
        hops = shop.distances.recurring(self.units[places], self.units)
        rules = None if self._rule_costs is None else top.total(self._rule_costs, shop.monitor)
        table = top.total(hops, shop.monitor, 1 + self._town_costs)
        layouts = Layouts(top, top.node_of[places], table, rules, self.prices, shop.monitor)
        kept = None
        if centres is not None:
            kept = hops[:, np.searchsorted(self.units, centres)].argmin(axis=0)
        layout = layouts.search(kept, recipe.layouts, shop.rng)
        labels = connect(top, layouts.regrets(layout), shop.rng, shop.monitor)
        if labels is None:
            return None
        self.prices.per_head = layout.per_head * shop.terms.hop_cost
        moving = Centres(shop.distances, self.units, self.units[places[layout.sites]])
        moving.sites = (places, hops)
        return self._refine(levels, labels[top.node_of], moving, recipe)

    def rework(self, labels: Ints, centres: Ints, recipe: Recipe, depth: float) -> Districts:
        """Anneal the districts as they are, from a level between finest (0) and coarsest (1)."""
        levels = self._coarsen(labels, recipe) if depth else [self.finest]
        levels = levels[: int(depth * len(levels)) + 1]
        return self._refine(
            levels, labels, Centres(self.shop.distances, self.units, centres), recipe
        )

    def _coarsen(self, labels: Ints, recipe: Recipe) -> list[Level]:
        kinds = (self.finest.locks + 1) * self.count + labels
        nodes = recipe.nodes_each * self.count
        return coarsen(self.finest, kinds, nodes, self.shop.rng, self.shop.monitor)

    def _refine(
        self, levels: list[Level], labels: Ints, centres: Centres, recipe: Recipe
    ) -> Districts:
        shop = self.shop
        for level in reversed(levels):
            shop.monitor.check()
            finest = level is self.finest
            if shop.terms.hop_cost:
                centres.follow(labels, closely=finest)
            draft = Draft(level, level.gather(labels), self._table(level, centres), shop.terms)
            fine, rough = shop.terms.grains(level, draft.labels)
            hot = recipe.heat * rough * (1 if finest else 0.7)
            cold = _COLD * fine
            sweeps = recipe.sweeps if finest else recipe.sweeps // 2
            schedule = Schedule(sweeps, hot, cold, rough)
            for _ in anneal(draft, self.prices, schedule, shop.rng, shop.monitor):
                labels = draft.labels[level.node_of]
                if shop.terms.hop_cost and centres.follow(labels, closely=False):
                    draft.table = self._table(level, centres)
        labels = settle(draft, self.prices, cold, shop.rng, shop.monitor)
        centres.walk(labels)
        return Districts(labels, centres.units, centres.sums)

    def _table(self, level: Level, centres: Centres) -> Floats:
        """The cost of each node (columns) in each district."""
        costs = centres.hops * (self.shop.terms.hop_cost + self._town_costs)
        if self._rule_costs is not None:
            costs += self._rule_costs
        return level.total(costs, self.shop.monitor)
