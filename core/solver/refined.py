"""Refined ARR: each round redraws or reworks some districts, and keeps what is better."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Ints, groups
from ..graph import Graph
from ..monitor import Monitor
from ..problem import Objective
from .distances import Distances
from .opening import MOST_DRAWN, draw, mend
from .part import Found, Part, match
from .prices import Prices
from .region import Outcome, Recipe, Region, Workshop
from .terms import Terms
from .tune import K

_MOST_COSTS = 8_000_000
"""The most entries in a region's table of units by districts."""
_MOST_SITE_HOPS = 50_000_000
_MOST_UNITS_FOR_EXACT_SCORES = 50_000
_PATIENCE = 30
"""Rounds without a valid plan, after which trials are at their wildest."""
LOG = []


@dataclass(frozen=True, eq=False)
class _Plan:
    labels: Ints
    centres: Ints
    sums: Ints
    excess: float
    """The sum of squares of the people outside the bounds."""
    cost: float

    @property
    def rank(self) -> tuple[float, float]:
        return self.excess, self.cost


class RefinedSearch:
    def __init__(self, part: Part, random: np.random.RandomState, monitor: Monitor) -> None:
        self.part = part
        self.random = random
        size, count = part.graph.size, part.districts
        terms = Terms(part)
        self._whole_graph = Graph(size, part.graph.edges, terms.guide_costs)
        # Half the sites follow the units, and half the people.
        weights = 1 + part.population / max(part.population.mean(), 1e-9)
        sites_each = min(max(_MOST_SITE_HOPS // (size * count), 12), int(K("sites", 30)))
        self.shop = Workshop(
            part,
            terms,
            Distances(part.graph, monitor, sites_each * count),
            _without_touches(part, self._whole_graph),
            random.standard_exponential(size) / weights,
            sites_each,
            random,
            monitor,
        )
        self._most_reworked = min(max(math.isqrt(_MOST_COSTS * count // size), 2), count)
        self._rounds = 0
        self._plans: tuple[_Plan, _Plan, Found] | None = None

    def advance(self) -> Found:
        if self._plans is None:
            plan = best = self._open()
            found = self._publish(best)
        else:
            plan, best, found = self._plans
            trial = None if self._is_final(best) else self._vary(plan)
            if trial is not None and self._accepts(trial, plan):
                plan = trial
                if plan.rank < best.rank:
                    plan = best = self._measure(plan, best)
                    found = self._publish(best)
        self._rounds += 1
        if self._rounds == _PATIENCE and best.excess:
            self.shop.graph = self._whole_graph
        self._plans = plan, best, found
        return found

    def _open(self) -> _Plan:
        part, shop = self.part, self.shop
        if part.start is None:
            labels = draw(shop, np.arange(part.graph.size), np.arange(part.districts), Recipe(60, layouts=12))
        else:
            labels = mend(shop, part.start)
        centres = [shop.distances.centre_from_afar(own) for own in groups(labels, part.districts)]
        plan = self._judge(Outcome(labels, *np.array(centres).T))
        if plan.excess and not self._is_final(plan):
            trial = self._try(plan, self._most_reworked, Recipe(60), depth=0.99)
            plan = trial if trial is not None and trial.rank < plan.rank else plan
        return self._measure(plan, None)

    def _is_final(self, plan: _Plan) -> bool:
        """Whether there is nothing to search for."""
        part = self.part
        if part.districts in (1, part.graph.size):
            return True
        unchanged = part.least_change and np.array_equal(plan.labels, part.start)
        return unchanged and not plan.excess and not self.shop.terms.split_cost

    def _vary(self, plan: _Plan) -> _Plan | None:
        """A trial of a kind, size and heat that chance picks, so that no input is a bad fit."""
        random, part = self.random, self.part
        redraw = random.random_sample() < (0.2 if part.least_change else K("redraw", 0.6))
        size = random.randint(int(K("lo", 2)), int(K("hi", 9)))
        if random.random_sample() < (0.4 if part.least_change else K("whole", 0.1)):
            size = MOST_DRAWN if redraw else part.districts
        size = min(size, self._most_reworked)
        wildness = random.random_sample() * min(self._rounds / _PATIENCE, 1) if plan.excess else 0
        heat = (K("hot", 1) if redraw else K("rehot", 1)) * (1 + K("wild", 8) * wildness**2) * (1 + K("hspread", 0) * random.random_sample() ** 2)
        layouts = 0 if wildness > K("wl", 0.5) or random.random_sample() < K("raw", 0) else random.randint(1, int(K("tries", 8)) + 1)
        if self.shop.terms.split_cost and not part.least_change and random.random_sample() < K("grp", 0.25):
            return self._regroup(plan, min(random.randint(2, MOST_DRAWN), self._most_reworked), Recipe(int(K("gs", 40)), 1, random.randint(3)))
        depth = None if redraw else random.randint(2) * random.random_sample()
        return self._try(plan, size, Recipe(int(K("sweeps", 32)) if redraw else int(K("resweeps", 64)), heat, layouts), depth)

    def _try(self, plan: _Plan, size: int, recipe: Recipe, depth: float | None) -> _Plan | None:
        """Rework some districts from the given depth, or redraw them where that is None."""
        import time; t = time.process_time()
        part = self.part
        districts = self._neighbourhood(plan, size)
        local = np.full(part.districts, -1)
        local[districts] = np.arange(size)
        units = np.flatnonzero(local[plan.labels] >= 0)
        region = Region(self.shop, units, districts, Prices.even(size, part.low, part.high))
        centres = plan.centres[districts]
        if depth is not None:
            outcome = region.rework(local[plan.labels[units]], centres, recipe, depth)
        else:
            tied = part.least_change or (region.finest.locks >= 0).any()
            outcome = region.redraw(centres if tied or self.random.random_sample() < K("kept", .5) else None, recipe)
        if outcome is None:
            return None
        whole = Outcome(plan.labels.copy(), plan.centres.copy(), plan.sums.copy())
        whole.labels[units] = districts[outcome.labels]
        whole.centres[districts], whole.sums[districts] = outcome.centres, outcome.sums
        trial = self._judge(whole)
        LOG.append((0 if depth is None else 2 + (depth > 0), size, trial.excess, trial.cost - plan.cost, time.process_time() - t))
        return trial

    def _regroup(self, plan: _Plan, size: int, recipe: Recipe) -> _Plan | None:
        """Redraw some districts as groups of whole counties."""
        shop = self.shop
        districts = self._neighbourhood(plan, size)
        districts = districts[~np.isin(districts, self.part.locks)]
        units = np.flatnonzero(np.isin(plan.labels, districts))
        if len(districts) < size and shop.graph.subgraph(units).component_count != 1:
            return None
        whole = Outcome(plan.labels.copy(), plan.centres.copy(), plan.sums.copy())
        whole.labels[units] = draw(shop, units, districts, recipe, by_county=True)
        for district in districts.tolist():
            members = np.flatnonzero(whole.labels == district)
            whole.centres[district], whole.sums[district] = shop.distances.centre_from_afar(members)
        return self._judge(whole)

    def _neighbourhood(self, plan: _Plan, size: int) -> Ints:
        """Districts that hang together, most often around one that is out of bounds."""
        count, random = self.part.districts, self.random
        if size == count:
            return np.arange(count)
        pairs = plan.labels[self.shop.graph.edges]
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        inner, outer = pairs.ravel(), pairs[:, ::-1].ravel()
        strained = np.flatnonzero(self.part.excess(plan.labels))
        chosen = np.zeros(count, dtype=bool)
        chosen[random.choice(strained if len(strained) and random.randint(8) else count)] = True
        for _ in range(size - 1):
            chosen[random.choice(outer[chosen[inner] & ~chosen[outer]])] = True
        return np.flatnonzero(chosen)

    def _accepts(self, trial: _Plan, plan: _Plan) -> bool:
        """A slightly worse plan may be the way to a better one."""
        luck = self.random.standard_exponential()
        if trial.excess != plan.excess:
            return trial.excess <= plan.excess * (1 + K("xacc", 0.3) * luck)
        return trial.cost <= plan.cost + K("acc", 0) * luck * self.shop.terms.district_cost

    def _judge(self, whole: Outcome) -> _Plan:
        excess = math.fsum(np.square(self.part.excess(whole.labels)))
        return _Plan(*whole, excess, self.shop.terms.total(whole.labels, int(whole.sums.sum())))

    def _measure(self, plan: _Plan, known: _Plan | None) -> _Plan:
        """Make the centres exact, where they differ from those of a plan that has them so."""
        if self.part.graph.size > _MOST_UNITS_FOR_EXACT_SCORES:
            return plan
        whole = Outcome(plan.labels, plan.centres.copy(), plan.sums.copy())
        for district, members in enumerate(groups(plan.labels, self.part.districts)):
            if known is None or not np.array_equal(members, np.flatnonzero(known.labels == district)):
                whole.centres[district], whole.sums[district] = self.shop.distances.centre(members)
            else:
                whole.centres[district], whole.sums[district] = known.centres[district], known.sums[district]
        return self._judge(whole)

    def _publish(self, plan: _Plan) -> Found:
        """Give the districts the numbers of the starting districts that they most resemble."""
        part, labels = self.part, plan.labels
        if part.start is not None and not part.least_change:
            homes = match(labels, [1] * part.districts, part.start, part.locks, part.population)
            labels = np.argsort(homes)[labels]
        return Found(labels, int(plan.sums.sum()))


def _without_touches(part: Part, graph: Graph) -> Graph:
    """Drop the links and point touches that the map holds together without.

    A district that hangs on one looks broken. The score alone may use them, and so may a
    plan that was handed in.
    """
    solid = part.graph.lengths > 0
    if part.objective == Objective.SCORE or part.start is not None or solid.all():
        return graph
    first, second = graph.pieces(solid)[graph.edges].T
    kept = solid | (first != second)
    return Graph(graph.size, graph.edges[kept], graph.lengths[kept])
