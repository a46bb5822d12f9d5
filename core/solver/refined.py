"""Refined ARR: the first round makes a plan, and each later one tries a variation of it."""

from __future__ import annotations

import numpy as np

from ..monitor import Monitor
from .opening import draw, mend
from .part import Found, Part, match
from .region import Recipe
from .trials import rework, vary
from .workshop import Districts, Judged, Workshop

_MOST_UNITS_FOR_EXACT_SCORES = 50_000
_PATIENCE = 20
"""Rounds without a valid plan, after which any edge may be used and trials are at their wildest."""
_OPENING = Recipe(sweeps=48, layouts=12)
_EXCESS_HEAT = 0.3


class RefinedSearch:
    def __init__(self, part: Part, rng: np.random.RandomState, monitor: Monitor) -> None:
        self.part = part
        self.shop = Workshop(part, rng, monitor)
        self._rounds = 0
        self._current = self._best = self._measure(self._open(), None)
        self._found = self._publish()

    def advance(self) -> Found:
        if self._rounds and not self._is_final(self._best):
            self._try()
        self._rounds += 1
        if self._rounds == _PATIENCE and self._best.excess:
            self.shop.allow_touches()
        return self._found

    def _open(self) -> Judged:
        part, shop = self.part, self.shop
        districts = np.arange(part.districts, dtype=np.int64)
        if part.start is None:
            labels = draw(shop, np.arange(part.graph.size), districts, _OPENING)
        else:
            labels = mend(shop, part.start)
        plan = shop.judge_afresh(Districts(labels, 0 * districts, 0 * districts), districts, None)
        if plan.excess and not self._is_final(plan):
            return min(
                plan,
                rework(shop, plan, part.districts, _OPENING, depth=1),
                key=lambda each: each.rank,
            )
        return plan

    def _is_final(self, plan: Judged) -> bool:
        """Whether there is nothing to search for."""
        part = self.part
        if part.districts in (1, part.graph.size):
            return True
        if not part.least_change or plan.excess or self.shop.terms.split_cost:
            return False
        return bool((plan.districts.labels == part.start).all())

    def _try(self) -> None:
        current, rng = self._current, self.shop.rng
        wildness = min(self._rounds / _PATIENCE, 1) * rng.random_sample() * (current.excess > 0)
        trial = vary(self.shop, current, wildness)
        if trial is None:
            return
        # A plan that is a little further out of bounds may be the way into them.
        excess = current.excess * (1 + _EXCESS_HEAT * rng.standard_exponential())
        if trial.rank <= (excess, current.cost):
            self._current = trial
        if trial.rank < self._best.rank:
            self._current = self._best = self._measure(trial, self._best)
            self._found = self._publish()

    def _measure(self, plan: Judged, known: Judged | None) -> Judged:
        """Make the centres exact. Those of `known` are, and serve for the same districts."""
        if self.part.graph.size > _MOST_UNITS_FOR_EXACT_SCORES:
            return plan
        labels, changed = plan.districts.labels, np.arange(self.part.districts)
        exact = (known or plan).districts.copy()
        if known is not None:
            moved = labels != exact.labels
            changed = np.union1d(labels[moved], exact.labels[moved])
        for district in changed.tolist():
            members = np.flatnonzero(labels == district)
            exact.centres[district], exact.sums[district] = self.shop.distances.centre(members)
        return self.shop.judge(exact._replace(labels=labels), changed, known)

    def _publish(self) -> Found:
        """Give the districts the numbers of the starting districts that they most resemble."""
        part, (labels, _, sums) = self.part, self._best.districts
        if part.start is not None and not part.least_change:
            homes = match(labels, [1] * part.districts, part.start, part.locks, part.population)
            labels = np.argsort(homes)[labels]
        return Found(labels, int(sums.sum()))
