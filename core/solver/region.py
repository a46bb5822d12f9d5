"""One trial of the refined method: some neighbouring districts, drawn anew or reworked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, groups
from ..graph import Graph
from ..hops import BATCH
from ..monitor import Monitor
from .annealing import sweep
from .centres import Centres
from .distances import Distances
from .draft import Draft
from .exchanges import settle
from .layout import lay_out
from .level import Level, coarsen
from .part import Part
from .prices import Prices
from .repair import connect
from .terms import Terms
from .tune import K

_NODES_EACH = int(K("nodes", 50))
_SITES_EACH = int(K("sites", 30))


@dataclass(eq=False)
class Workshop:
    """What all the trials of a search share."""

    part: Part
    terms: Terms
    distances: Distances
    graph: Graph
    """The edges that may hold a district together, with the costs of cutting them."""
    site_ranks: Floats
    """The units of lowest rank are the candidates for centres."""
    random: np.random.RandomState
    monitor: Monitor


class Region:
    """Its units and districts are numbered from 0. Centres keep the part's numbers."""

    def __init__(self, shop: Workshop, units: Ints, districts: Ints, prices: Prices) -> None:
        self.shop = shop
        self.units = units
        self.districts = districts
        self.prices = prices
        part = shop.part
        local = np.full(part.districts + 1, -1)
        local[districts] = np.arange(len(districts))
        self.finest = Level(
            shop.graph if len(units) == shop.graph.size else shop.graph.subgraph(units),
            part.population[units],
            shop.terms.counties[units],
            local[part.locks[units]],
            np.arange(len(units)),
        )
        self._sites = None

    def redraw(self, centres: Ints | None, tries: int, sweeps: int) -> Ints | None:
        """Seed, round and refine. Some of the given centres move; without any, all are new."""
        shop, count = self.shop, len(self.districts)
        levels = self._coarsen(np.zeros(len(self.units), dtype=np.int64))
        top = levels[-1]
        sites = np.argsort(shop.site_ranks[self.units], kind="stable")[: _SITES_EACH * count]
        hops = shop.distances.recurring(self.units[sites], self.units)
        self._sites = (sites, hops)
        table = top.total(hops, shop.monitor).astype(float)
        homes = top.node_of[sites]
        best = None
        kept = None if centres is None else hops[:, np.searchsorted(self.units, centres)].argmin(axis=0)
        for _ in range(tries):
            chosen = shop.random.permutation(len(sites))[:count]
            if kept is not None:
                chosen = np.where(shop.random.permutation(count) < shop.random.randint(1, 3), chosen, kept)
            layout = lay_out(table, homes, top.people, chosen, self.prices, shop.monitor)
            if best is None or layout.cost < best.cost:
                best = layout
                if centres is None and tries > 4 and _ >= tries // 3:
                    kept = best.sites
        self.centres = Centres(shop.distances, self.units, self.units[sites[best.sites]])
        seed = table[best.sites] + best.per_head[:, None] * top.people
        labels = connect(top, (seed - seed.min(axis=0)) / top.sizes, shop.random, shop.monitor)
        if labels is None:
            return None
        self.prices.per_head = best.per_head * shop.terms.hop_cost * K("keep", 1)
        levels = levels[: max(len(levels) - int(K("skip", 0)), 1)]
        return self._refine(levels, labels[top.node_of], sweeps, K("hot", 1))

    def rework(self, labels: Ints, centres: Ints, sweeps: int, heat: float, deep: bool) -> Ints:
        """Anneal the districts as they are, from coarse levels if `deep`."""
        self.centres = Centres(self.shop.distances, self.units, centres)
        levels = self._coarsen(labels) if deep else [self.finest]
        if deep:
            levels = levels[: self.shop.random.randint(len(levels)) + 1]
        return self._refine(levels, labels, sweeps, heat)

    def _coarsen(self, labels: Ints) -> list[Level]:
        finest, count = self.finest, len(self.districts)
        kinds = ((finest.counties + 1) * (count + 1) + finest.locks + 1) * count + labels
        return coarsen(finest, kinds, _NODES_EACH * count, self.shop.random, self.shop.monitor)

    def _refine(self, levels: list[Level], labels: Ints, sweeps: int, heat: float) -> Ints:
        shop, prices = self.shop, self.prices
        for level in reversed(levels):
            nodes = level.gather(labels)
            draft = Draft(level, nodes, self._table(level, labels, level is self.finest and self._sites is not None), shop.terms)
            grain = shop.terms.grain(level, nodes)
            hot, cold = heat * grain, K("cold", 0.15) * grain
            count = sweeps
            if level is not self.finest:
                hot, cold, count = hot * K("chot", 0.7), cold * K("ccold", 1), int(sweeps * K("csweeps", 0.5))
            stages = int(K("stages", 4)) if shop.distances.table is not None else 2
            for step in range(count):
                shop.monitor.check()
                if step and not step % (count // stages + 1):
                    draft.table = self._table(level, draft.labels[level.node_of])
                    draft.forget_stuck()
                done = step / count
                prices.stiffness = K("mu", 0.1) * grain / level.typical_people**2 * (1 + K("mu2", 3) * done * done)
                sweep(draft, prices, hot + (cold - hot) * done, shop.random)
            labels = draft.labels[level.node_of]
        draft.table = self._table(self.finest, labels)
        self.per_head = prices.per_head
        labels = settle(draft, prices, cold, shop.random, shop.monitor)
        self.centres.walk(labels)
        return labels

    def _table(self, level: Level, labels: Ints, walk: bool = False) -> Floats:
        """Re-centre, and cost each node in each district."""
        shop = self.shop
        if shop.terms.hop_cost:
            if walk or shop.distances.table is not None:
                self.centres.walk(labels)
            elif self._sites is not None:
                self.centres.jump(labels, *self._sites)
        costs = shop.terms.unit_costs(self.units, self.districts, self.centres.hops)
        return level.total(costs, shop.monitor)
