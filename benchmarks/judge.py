"""Checks plans with networkx and scipy, and none of the plugin's code. Runs in the peers' venv."""

from __future__ import annotations

import hashlib
import json
import sys
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import dijkstra  # type: ignore[import-untyped]  # noqa: TID251

from .cases import CACHE, Case


class Judge:
    def __init__(self, case: Case, edges: list[list[int]], population: list[float]) -> None:
        self.case = case
        self.population = np.array(population)
        self.ideal = sum(population) / case.districts
        self.network = nx.empty_graph(len(population))
        self.network.add_edges_from(edges)
        self.table = None if case.data.generated else self._table(edges)

    def _table(self, edges: list[list[int]]) -> np.ndarray:
        """The hops between all pairs, kept on disk: France's take minutes."""
        path = CACHE / f"hops-{hashlib.sha256(json.dumps(edges).encode()).hexdigest()[:16]}.npy"
        if not path.exists():
            matrix, size = nx.to_scipy_sparse_array(self.network, dtype=float), len(self.network)
            table = np.empty((size, size), dtype=np.uint16)
            for units in np.array_split(np.arange(size), -(-size // 500)):
                table[units] = dijkstra(matrix, unweighted=True, indices=units)
            np.save(path.with_suffix(".part.npy"), table)
            path.with_suffix(".part.npy").replace(path)
        return np.load(path)

    def is_balanced(self, districts: list[np.ndarray]) -> bool:
        leeway = (self.case.tolerance_percent / 100 + 1e-12) * self.ideal
        return len(districts) == self.case.districts and all(
            abs(self.population[members].sum() - self.ideal) <= leeway for members in districts
        )

    def is_valid(self, districts: list[np.ndarray]) -> bool:
        return self.is_balanced(districts) and all(
            nx.is_connected(self.network.subgraph(members.tolist())) for members in districts
        )

    def district_score(self, members: np.ndarray) -> int:
        if self.table is None:
            raise ValueError("without a table, only given centres can be checked")
        return int(self.table[np.ix_(members, members)].sum(axis=1).min())

    def score(self, districts: list[np.ndarray], centres: list[int] | None = None) -> int:
        """From the given centres, which must lie in their districts, or else from the best."""
        if centres is None:
            return sum(map(self.district_score, districts))
        total = 0
        for members in districts:
            (centre,) = set(centres) & set(members.tolist())
            hops = nx.single_source_shortest_path_length(self.network, centre)
            total += sum(hops[unit] for unit in members.tolist())
        return total


def districts_of(labels: Any) -> list[np.ndarray]:
    plan = np.asarray(labels)
    return [np.flatnonzero(plan == label) for label in np.unique(plan)]


def check(judge: Judge, result: dict[str, Any]) -> None:
    """Hold each of the plugin's claims against the plan, and add the figures of the rules."""
    for run in result["runs"]:
        plan = run.pop("plan")
        districts = districts_of(plan)
        found = judge.is_valid(districts), judge.score(districts, run.get("centres"))
        if found != (run["valid"], run["score"]):
            sys.exit(f"The plugin claims {run['valid'], run['score']}, but the plan has {found}.")
        if run["valid"] and (result.get("floor") or 0) > run["score"]:
            sys.exit(f"The floor {result['floor']} is above a valid plan's {run['score']}.")
        if counties := result["counties"]:
            run["extra_pieces"] = len(set(zip(counties, plan))) - len(set(counties))
        if start := result["start"]:
            stayed = np.array(start) == np.array(plan)
            run["kept_percent"] = 100 * judge.population[stayed].sum() / judge.population.sum()
