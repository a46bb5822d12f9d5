"""A connected part of a problem, which a search solves by itself."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, groups
from ..feasibility import share_districts
from ..graph import Graph
from ..problem import Objective, Problem


@dataclass(frozen=True, eq=False)
class Part:
    """Its units and districts are numbered from 0; the bounds are the whole problem's."""

    units: Ints
    """What the whole problem calls each unit."""
    numbers: Ints
    """What the whole problem calls each district."""
    graph: Graph
    population: Floats
    low: float
    high: float
    objective: Objective
    counties: Ints | None
    county_strength: float
    start: Ints | None
    locks: Ints
    least_change: bool

    @property
    def districts(self) -> int:
        return len(self.numbers)

    def excess(self, labels: Ints) -> Floats:
        """For each district, the people that it has too many or too few."""
        people = np.bincount(labels, weights=self.population, minlength=self.districts)
        return np.maximum(np.maximum(people - self.high, self.low - people), 0)


@dataclass(frozen=True, eq=False)
class Found:
    """The best plan of a part so far."""

    labels: Ints
    score: int | None


def split(problem: Problem) -> list[Part]:
    """A part for each component of the graph."""
    graph, rules, locks = problem.graph, problem.rules, problem.locks
    parts = []
    for units, numbers in zip(groups(graph.components, graph.component_count), _numbers(problem)):
        # The spare last entry turns a blank's -1 into -1.
        local = np.full(problem.districts + 1, -1)
        local[numbers] = np.arange(len(numbers))
        parts.append(
            Part(
                units,
                numbers,
                graph if len(units) == graph.size else graph.subgraph(units),
                problem.population[units].astype(float),
                *problem.bounds,
                problem.objective,
                None if rules.counties is None else rules.counties[units],
                rules.county_strength,
                None if rules.start is None else local[rules.start[units]],
                local[locks[units]],
                rules.least_change,
            )
        )
    return parts


def _numbers(problem: Problem) -> list[Ints]:
    """Each component's districts: those locked there, then those that start there."""
    room = share_districts(problem)
    components, count, start = problem.graph.components, problem.districts, problem.rules.start
    claims = np.zeros((len(room), count))
    if start is not None:
        given = start >= 0
        weights = (
            problem.population + 1 + (problem.locks >= 0) * (count * problem.ideal + len(start))
        )
        cells = components[given] * count + start[given]
        claims = np.bincount(cells, weights[given], claims.size).reshape(claims.shape)
    home = np.full(count, -1)
    for cell in np.argsort(-claims, axis=None, kind="stable").tolist():
        component, district = divmod(cell, count)
        if room[component] and home[district] < 0:
            home[district] = component
            room[component] -= 1
    return groups(home, len(room))
