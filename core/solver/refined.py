"""Refined ARR: each round redraws or reworks some districts, and keeps what is better."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, groups
from ..errors import RedistrictingError
from ..graph import Graph
from ..monitor import Monitor
from ..text import tr
from .distances import Distances
from .part import Found, Part
from .prices import Prices
from .region import Region, Workshop
from .repair import keep_connected, rim
from .rounding import FREE, grow
from .terms import Terms
from .tune import K

_MOST_DRAWN = int(K("most", 12))
_MOST_ENTRIES = 8_000_000
LOG = []


@dataclass(frozen=True, eq=False)
class _Plan:
    labels: Ints
    centres: Ints
    sums: Ints
    per_head: Floats
    rank: tuple[float, float]


class RefinedSearch:
    def __init__(self, part: Part, random: np.random.RandomState, monitor: Monitor) -> None:
        self.part = part
        self.random = random
        terms = Terms(part)
        graph = Graph(part.graph.size, part.graph.edges, terms.guide_costs)
        weights = 1 + part.population / max(part.population.mean(), 1e-9)
        ranks = random.standard_exponential(graph.size) / weights
        self.shop = Workshop(part, terms, Distances(part.graph, monitor, 30 * part.districts), graph, ranks, random, monitor)
        self.plan: _Plan | None = None
        self.best: _Plan | None = None
        self.found = Found(np.zeros(0), None)
        self.rounds = 0

    def advance(self) -> Found:
        if self.plan is None:
            self.plan = self._first()
        elif self.part.districts > 1:
            trial = self._trial(self.plan)
            if trial is not None and trial.rank <= (self.plan.rank[0], self.plan.rank[1] * (1 + K("acc", 0) / self.part.districts * self.random.standard_exponential())):
                self.plan = trial
        self.rounds += 1
        if self.best is None or self.plan.rank < self.best.rank:
            self.best = self.plan
            self.found = Found(self.best.labels, int(self.best.sums.sum()))
        return self.found

    def _first(self) -> _Plan:
        part, count = self.part, self.part.districts
        everything, districts = np.arange(part.graph.size), np.arange(count)
        labels = np.zeros(part.graph.size, dtype=np.int64)
        region = self._region(everything, districts)
        if part.start is None:
            self._divide(labels, everything, districts)
        else:
            kept = keep_connected(region.finest, part.start, count, self.random, self.shop.monitor)
            if kept is None:
                raise RedistrictingError(tr("No way was found to connect the locked units."))
            order = np.broadcast_to(self.random.random_sample(part.graph.size), (count, part.graph.size))
            labels = grow(region.finest.neighbours, order, kept, rim(region.finest, kept), self.shop.monitor)
        distances = self.shop.distances
        found = []
        for members in groups(labels, count):
            sample = members[:: -(-len(members) // 8)]
            guess = members[distances.between(sample, members).sum(axis=0).argmin()]
            found.append(distances.centre_near(members, distances.between(np.array([guess]), members)[0]))
        centres, sums = np.array(found).T
        return self._judge(labels, centres, sums, np.zeros(count))

    def _divide(self, labels: Ints, units: Ints, districts: Ints) -> None:
        if len(districts) == 1:
            labels[units] = districts[0]
            return
        if len(districts) <= _MOST_DRAWN:
            drawn = self._region(units, districts).redraw(None, 12, int(K("sweeps", 60)))
            labels[units] = districts[drawn]
            return
        shares = np.array_split(districts, min(-(-len(districts) // 6), 6))
        sizes = np.array([len(share) for share in shares])
        mean = self.part.population[units].sum() / len(districts)
        leeway = max(min(self.part.high - mean, mean - self.part.low), 0) / 3
        prices = Prices(sizes * (mean - leeway), sizes * (mean + leeway))
        drawn = Region(self.shop, units, districts[: len(shares)], prices).redraw(None, 12, int(K("sweeps", 60)))
        for share, places in zip(shares, groups(drawn, len(shares))):
            self._divide(labels, units[places], share)

    def _region(self, units: Ints, districts: Ints) -> Region:
        count = len(districts)
        low, high = np.full(count, self.part.low), np.full(count, self.part.high)
        return Region(self.shop, units, districts, Prices(low, high))

    def _trial(self, plan: _Plan) -> _Plan | None:
        import time; t = time.process_time()
        random, count = self.random, self.part.districts
        redraw = random.random_sample() < K("redraw", 0.6) and not self.part.least_change
        size = min(count, random.randint(int(K("lo", 2)), int(K("hi", 7))))
        if random.random_sample() < K("whole", 0.1) or self.rounds == 1:
            size = min(count, _MOST_DRAWN) if redraw else count
        districts = self._neighbourhood(plan, size)
        local = np.full(count, -1)
        local[districts] = np.arange(len(districts))
        units = np.flatnonzero(local[plan.labels] >= 0)
        region = self._region(units, districts)
        sweeps = int(K("sweeps", 60))
        if redraw:
            kind = random.randint(2)
            drawn = region.redraw(plan.centres[districts] if kind else None, int(K("tries", 2)), sweeps)
        else:
            kind = 2 + random.randint(2)
            region.prices.per_head = plan.per_head[districts]
            drawn = region.rework(local[plan.labels[units]], plan.centres[districts], sweeps, K("rehot", 1), kind == 3)
        if drawn is None:
            return None
        labels, centres, sums, per_head = (each.copy() for each in (plan.labels, plan.centres, plan.sums, plan.per_head))
        labels[units], centres[districts], sums[districts] = districts[drawn], region.centres.units, region.centres.sums
        per_head[districts] = region.per_head
        trial = self._judge(labels, centres, sums, per_head)
        LOG.append((kind, size, trial.rank[0], trial.rank[1] - plan.rank[1], time.process_time() - t))
        return trial

    def _neighbourhood(self, plan: _Plan, size: int) -> Ints:
        count = self.part.districts
        if size == count:
            return np.arange(count)
        first, second = plan.labels[self.shop.graph.edges].T
        cut = first != second
        first, second = np.append(first[cut], second[cut]), np.append(second[cut], first[cut])
        chosen = np.zeros(count, dtype=bool)
        strained = np.flatnonzero(self.part.excess(plan.labels))
        chosen[self.random.choice(strained if len(strained) else count)] = True
        for _ in range(size - 1):
            chosen[self.random.choice(second[chosen[first] & ~chosen[second]])] = True
        return np.flatnonzero(chosen)

    def _judge(self, labels: Ints, centres: Ints, sums: Ints, per_head: Floats) -> _Plan:
        excess = math.fsum(np.square(self.part.excess(labels)))
        return _Plan(labels, centres, sums, per_head, (excess, self.shop.terms.total(labels, int(sums.sum()))))
