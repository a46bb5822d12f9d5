"""Hop distances for a search: from a table where the graph is small, else on demand."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..graph import Graph
from ..hops import BATCH, centre, hops_between, unpack
from ..monitor import Monitor

TABLE_BYTES = 128_000_000
_TABLE_WORK = 4e10  # entries times levels: a long thin graph takes too many levels
_CACHE_BYTES = 200_000_000
_SOURCES_AT_ONCE = 1024
_NEARBY = 32


def hop_table(graph: Graph, monitor: Monitor) -> Ints | None:
    """All pairs of a connected graph, or None where that takes too much time or memory."""
    size = graph.size
    if size**2 > TABLE_BYTES:
        return None
    units = np.arange(size)
    outermost = hops_between(graph, units[:1], units, monitor)[0].argmax()
    reach = hops_between(graph, units[outermost : outermost + 1], units, monitor)[0]
    middle = units[reach == reach.max() // 2][:BATCH]
    widest = 2 * int(hops_between(graph, middle, units, monitor).max(axis=1).min())
    kind = np.dtype(np.uint8 if widest < 256 else np.uint16)
    if size**2 * kind.itemsize > TABLE_BYTES or size**2 * widest > _TABLE_WORK:
        return None

    # With the units in order of degree, those that have a j-th neighbour form a slice.
    starts, heads, _ = graph.arcs
    degrees = np.diff(starts)
    order = np.argsort(-degrees, kind="stable")
    rank = np.argsort(order)
    columns = [rank[heads[starts[order[: (degrees > j).sum()]] + j]] for j in range(degrees.max())]
    table = np.zeros((size, size), dtype=kind)
    for first in range(0, size, _SOURCES_AT_ONCE):
        sources = rank[first : first + _SOURCES_AT_ONCE]
        block = np.zeros((size, len(sources)), dtype=kind)
        for digit in reversed(_hop_digits(columns, sources, size, monitor)):
            monitor.check()
            block += block
            block += unpack(digit, len(sources))
        table[:, first : first + len(sources)] = block[rank]
    return table


def _hop_digits(columns: list[Ints], sources: Ints, size: int, monitor: Monitor) -> list[Ints]:
    """The binary digits of the hops to every unit, with a bit for each source."""
    bits = np.arange(len(sources))
    seen = np.zeros((size, -(-len(sources) // BATCH)), dtype="<u8")
    seen[sources, bits // BATCH] = np.uint64(1) << (bits % BATCH).astype(np.uint64)
    digits: list[Ints] = []
    for level in range(1, size):
        monitor.check()
        heard = seen.copy()
        for column in columns:
            heard[: len(column)] |= seen.take(column, axis=0)
        news, seen = heard ^ seen, heard
        if not news.any():
            break
        if level.bit_length() > len(digits):
            digits.append(np.zeros_like(seen))
        for place, digit in enumerate(digits):
            if level >> place & 1:
                digit |= news
    return digits


class Distances:
    """Every answer is exact, so what is cached never changes a plan."""

    def __init__(self, graph: Graph, monitor: Monitor) -> None:
        self.graph = graph
        self.monitor = monitor
        self.table = hop_table(graph, monitor)
        self._rows: dict[int, Ints] = {}

    def between(self, sources: Ints, targets: Ints) -> Ints:
        """A row of hops for each of the distinct sources."""
        if self.table is None:
            return hops_between(self.graph, sources, targets, self.monitor)
        return self.table[sources].take(targets, axis=1)

    def from_sites(self, sites: Ints, targets: Ints, expected: int) -> Ints:
        """The same, for sources among about `expected` that are asked for again and again."""
        if self.table is not None or 2 * expected * self.graph.size > _CACHE_BYTES:
            return self.between(sites, targets)
        missing = [site for site in sites.tolist() if site not in self._rows]
        if 2 * (len(self._rows) + len(missing)) * self.graph.size > 1.5 * _CACHE_BYTES:
            self._rows, missing = {}, sites.tolist()
        for first in range(0, len(missing), BATCH):
            batch = missing[first : first + BATCH]
            rows = self.between(np.array(batch), np.arange(self.graph.size))
            self._rows.update(zip(batch, np.ascontiguousarray(rows)))
        return np.array([self._rows[site].take(targets) for site in sites.tolist()])

    def centre(self, members: Ints) -> tuple[int, int]:
        """The exact centre of the ascending members, and its sum of hops."""
        if self.table is None or len(members) > 1000:
            return centre(self.graph, members, self.monitor) or (0, 0)
        sums = self.between(members, members).sum(axis=0, dtype=np.int32)
        return int(members[sums.argmin()]), int(sums.min())

    def centre_near(self, guess: int, members: Ints) -> tuple[int, int]:
        """A centre that no member close to it beats: nearly always the exact one, and cheap."""
        self.monitor.check()
        if len(members) <= 2 * _NEARBY and self.table is not None:
            return self.centre(members)
        nearby = _NEARBY if self.table is not None else BATCH
        hops = self.between(np.array([guess if guess >= 0 else members[0]]), members)[0]
        best = (self.graph.size**2, guess)
        while True:
            near = np.argsort(hops, kind="stable")[:nearby]
            rows = self.between(members[near], members)
            sums = rows.sum(axis=1, dtype=np.int64)
            place = sums.argmin()
            best = (int(sums[place]), int(members[near[place]]))
            if hops[near[place]] < max(hops[near[-1]] - 1, 1):
                return best[1], best[0]
            hops = rows[place]
