"""What a plan costs: the objective and the soft rules, on one scale.

A term is a cost for each unit in each district (`unit_costs`), a cost for each cut edge
(`edge_costs`), or a function of the whole plan with an estimate for single moves (the
county splits). Coarsening, annealing and balancing take the first two kinds as they come.
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats, Ints
from ..graph import Graph
from ..problem import Objective
from .level import Level
from .part import Part
from .tune import K


class Terms:
    def __init__(self, part: Part) -> None:
        self.part = part
        graph = part.graph
        units_each = graph.size / part.districts
        radius = math.sqrt(units_each)
        self.hop_cost = float(part.objective != Objective.SHORTEST_BORDERS)
        self.edge_costs = np.zeros(len(graph.edges))
        if part.objective == Objective.CLEAN_SCORE:
            self.edge_costs = K("clean", 0.07) * radius * _relative_lengths(graph, evened=True)
        elif part.objective == Objective.SHORTEST_BORDERS:
            self.edge_costs = _relative_lengths(graph, evened=False)
        district_cost = 0.35 * units_each * radius if self.hop_cost else 2 * radius

        self.move_costs = np.zeros(graph.size)
        if part.least_change and part.start is not None:
            # An empty unit counts a little, so that it is not moved for nothing.
            heads = part.population / max(part.population.mean(), 1e-9) + 0.05
            unit_cost = K("change", 10) * (radius if self.hop_cost else 2)
            self.move_costs = np.where(part.start >= 0, unit_cost * heads, 0)

        self.counties = np.full(graph.size, -1)
        self.split_cost = self._split_pull = 0.0
        self.guide_costs = self.edge_costs
        """The edge costs, and a nudge towards county lines that no plan is judged by."""
        if part.counties is not None and (part.counties >= 0).any():
            self.counties = np.unique(np.append(part.counties, -1), return_inverse=True)[1][:-1] - 1
            strength = part.county_strength
            self.split_cost = district_cost * 0.05 * strength / max(1 - strength, 1e-4)
            self._split_pull = min(self.split_cost, K("pull", 0.3) * district_cost)
            first, second = self.counties[graph.edges].T
            within = (first == second) & (first >= 0)
            self.guide_costs = self.edge_costs + within * (K("nudge", 0.1) * self._split_pull / radius)

    def unit_costs(self, units: Ints, districts: Ints, hops: Ints) -> Floats:
        """The cost of each unit (columns) in each district, given the hops from its centre."""
        costs = hops * np.float32(self.hop_cost)
        if self.part.least_change and self.part.start is not None:
            moved = self.part.start[units] != districts[:, None]
            costs += moved * self.move_costs[units].astype(np.float32)
        return costs

    def split_changes(self, level: Level, labels: Ints, nodes: Ints, targets: Ints) -> Floats:
        """Counting pieces gives no slope to follow; the root of each piece's share does."""
        count = int(labels.max()) + 1
        county = level.counties + 1
        pieces = np.bincount(county * count + labels, level.sizes, (county.max() + 1) * count)
        whole = np.bincount(county, level.sizes)
        county, size = county[nodes], level.sizes[nodes]
        left, joined = pieces[county * count + labels[nodes]], pieces[county * count + targets]
        change = np.sqrt(left - size) - np.sqrt(left) + np.sqrt(joined + size) - np.sqrt(joined)
        change = change / np.sqrt(whole[county]) + K("step", 0.1) * ((joined == 0) * 1.0 - (left == size))
        return self._split_pull * change * (county > 0)

    def grain(self, level: Level, labels: Ints) -> float:
        """About how much one move at this level changes the cost: the scale of the heat."""
        size = len(level.node_of) / level.graph.size
        first, second = labels[level.graph.edges].T
        cut = level.graph.lengths[first != second]
        borders = math.fsum(cut) / max(len(cut), 1)
        moving = size * float(self.move_costs[::97].mean())
        grain = self.hop_cost * size * math.sqrt(size) + K("gb", 0.7) * borders + K("gm", 0.1) * moving
        return max(grain, 1e-3)

    def total(self, labels: Ints, score: int) -> float:
        """The cost of a whole plan with the given score."""
        first, second = labels[self.part.graph.edges].T
        cost = self.hop_cost * score + math.fsum(self.edge_costs[first != second])
        if self.part.least_change:
            cost += math.fsum(self.move_costs[labels != self.part.start])
        if self.split_cost:
            pieces = (self.counties * self.part.districts + labels)[self.counties >= 0]
            cost += self.split_cost * (len(np.unique(pieces)) - int(self.counties.max()) - 1)
        return cost


def _relative_lengths(graph: Graph, *, evened: bool) -> Floats:
    """Border lengths with a mean of 1; all 1 where no length is known.

    `evened` measures each against the units beside it too, or else a city's short
    borders would weigh nothing and fray.
    """
    lengths = graph.lengths
    if not lengths.any():
        return np.ones(len(lengths))
    if evened:
        ends = graph.edges.ravel()
        around = np.bincount(ends, lengths.repeat(2))[graph.edges].sum(axis=1)
        sides = np.bincount(ends)[graph.edges].sum(axis=1)
        lengths = lengths / np.maximum(around / sides, 1e-9) ** K("even", 0.5)
    return lengths * (len(lengths) / lengths.cumsum()[-1])
