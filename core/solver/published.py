"""Adaptive randomized rounding exactly as Lee, Park and Shim describe it."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..arrays import Floats, Ints, groups
from ..monitor import Monitor
from .distances import Distances
from .neighbours import Neighbours
from .part import Found, Part
from .rounding import round_seed

CENTROID = 0.5
REPEATS_FOR_RESET = 20


class PublishedSearch:
    """A round is one trial."""

    def __init__(self, part: Part, rng: np.random.RandomState, monitor: Monitor) -> None:
        self.part = part
        self.rng = rng
        self.monitor = monitor
        self.neighbours = Neighbours(part.graph)
        self.distances = Distances(part.graph, monitor)
        self.seed: Floats = np.full((part.districts, part.graph.size), CENTROID)
        self.repeats = 0
        self.best = Found(np.full(part.graph.size, -1), None)
        self._rank = (math.inf, 0)
        # Trials near the best plan share most of their districts with it.
        self._score = lru_cache(maxsize=8 * part.districts)(self._district_score)

    def advance(self) -> Found:
        perturbed = self.seed * self.rng.random_sample(self.seed.shape)
        labels = round_seed(self.neighbours, perturbed, self.monitor)
        if np.array_equal(labels, self.best.labels):
            self.repeats += 1
        else:
            self.repeats = 0
            self._judge(labels)
        self._move_seed()
        return self.best

    def _judge(self, labels: Ints) -> None:
        """Both phases at once: any valid plan ranks before every invalid one."""
        excess = math.fsum(self.part.excess(labels))
        score = 0
        if not excess:
            districts = groups(labels, self.part.districts)
            score = sum(self._score(members.tobytes()) for members in districts)
        if (excess, score) < self._rank:
            self._rank = (excess, score)
            self.best = Found(labels, None if excess else score)

    def _district_score(self, members: bytes) -> int:
        return self.distances.centre(np.frombuffer(members, dtype=np.intp))[1]

    def _move_seed(self) -> None:
        self.monitor.check()
        rmsd = math.sqrt(np.square(self.seed - CENTROID).mean())
        if self.rng.random_sample() < min(self.repeats / REPEATS_FOR_RESET, 1) * rmsd:
            self.seed.fill(CENTROID)
            self.repeats = 0
        else:
            alpha = 1 / (1 + math.exp(4 * rmsd))
            self.seed *= 1 - alpha
            self.seed[self.best.labels, np.arange(self.part.graph.size)] += alpha
