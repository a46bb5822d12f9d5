"""What all the trials of a refined search share."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..graph import Graph
from ..monitor import Monitor
from ..problem import Objective
from .distances import Distances
from .level import Level
from .part import Part
from .terms import Terms

_MOST_SITE_HOPS = 50_000_000


class Districts(NamedTuple):
    labels: Ints
    centres: Ints
    sums: Ints
    """Each district's hops from its centre."""

    def copy(self) -> Districts:
        return Districts(self.labels.copy(), self.centres.copy(), self.sums.copy())


@dataclass(frozen=True, eq=False)
class Judged:
    """A plan for the whole part."""

    districts: Districts
    excess: float
    """The sum of squares of the people outside the bounds."""
    cost: float
    towns: Floats
    """What the towns of each district add to the cost."""

    @property
    def rank(self) -> tuple[float, float]:
        return self.excess, self.cost


class Workshop:
    def __init__(self, part: Part, rng: np.random.RandomState, monitor: Monitor) -> None:
        self.part = part
        self.rng = rng
        self.monitor = monitor
        self.terms = Terms(part)
        size = part.graph.size
        self.sites_each = min(max(_MOST_SITE_HOPS // (size * part.districts), 12), 30)
        """Sites are the units where a layout may put a centre."""
        weights = 1 + part.population / max(part.population.mean(), 1e-9)
        self.site_ranks = rng.standard_exponential(size) / weights
        """A region's sites are its units of lowest rank: half follow units, and half people."""
        self.distances = Distances(part.graph, monitor, self.sites_each * part.districts)
        self.allow_touches()
        if part.objective != Objective.SCORE and part.start is None:
            self._forbid_touches()

    def allow_touches(self) -> None:
        self.graph = Graph(self.part.graph.size, self.part.graph.edges, self.terms.guide_costs)
        """The edges that may hold a district together, with the costs of cutting them."""

    def _forbid_touches(self) -> None:
        """A district that hangs on a link or a point looks broken. Islands keep their links."""
        graph, solid = self.graph, self.part.graph.lengths > 0
        first, second = graph.pieces(solid)[graph.edges].T
        kept = solid | (first != second)
        self.graph = Graph(graph.size, graph.edges[kept], graph.lengths[kept])

    def level(self, units: Ints) -> Level:
        """The finest level of the ascending units, with the part's numbers for the locks."""
        self.monitor.check()
        graph = self.graph if len(units) == self.graph.size else self.graph.subgraph(units)
        people, locks = self.part.population[units], self.part.locks[units]
        return Level(graph, people, self.terms.counties[units], locks, np.arange(len(units)))

    def judge(self, plan: Districts, changed: Ints, before: Judged | None) -> Judged:
        """`before` is a plan whose other districts are the same."""
        towns = np.zeros(self.part.districts) if before is None else before.towns.copy()
        weights = self.terms.town_costs
        for district in changed.tolist() if weights.any() else ():
            own = np.flatnonzero((plan.labels == district) & (weights > 0))
            hops = self.distances.recurring(plan.centres[district : district + 1], own)[0]
            towns[district] = math.fsum(weights[own] * hops)
        cost = self.terms.total(plan.labels, int(plan.sums.sum())) + math.fsum(towns)
        return Judged(plan, math.fsum(np.square(self.part.excess(plan.labels))), cost, towns)

    def judge_afresh(self, plan: Districts, changed: Ints, before: Judged | None) -> Judged:
        """Find the centres of the changed districts first."""
        for district in changed.tolist():
            members = np.flatnonzero(plan.labels == district)
            plan.centres[district], plan.sums[district] = self.distances.centre_from_afar(members)
        return self.judge(plan, changed, before)
