"""The benchmark's cases. Both environments read this, so it imports neither QGIS nor a peer."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

CACHE = Path(__file__).resolve().parent.parent / ".build" / "bench"


@dataclass(frozen=True)
class Data:
    """Files of the public data sets, or a number of polygons to generate."""

    units: str = ""
    population: str = "pop"
    id_field: str = "uid"
    edges: str = ""
    fixes: str = ""
    generated: int = 0


@dataclass(frozen=True)
class Case:
    data: Data
    districts: int
    tolerance_percent: float
    seconds: float | None
    """Of CPU time. None is the plugin's standard effort, from the polygons to the field."""
    objective: str = "SCORE"
    method: str = "REFINED"
    county_field: str = ""
    start_field: str = ""
    """Asks for the least change from this plan."""
    floor: bool = False
    most_seeds: int = 1_000

    @property
    def has_peers(self) -> bool:
        plain = not self.county_field and not self.start_field and self.method == "REFINED"
        return plain and self.objective == "SCORE" and self.seconds is not None


PAPER = Data("maryland_2010.gpkg", "adj_pop", "name", edges="maryland_2010_edges.csv")
MARYLAND = Data("maryland_2010.gpkg", "adj_pop", "name", fixes="maryland_2010_fixes.csv")
MARYLAND_2012 = Data("maryland_2012_units.csv", "ADJ_POP", "NAME", "maryland_2012_edges.csv")
_BLOCKS = Case(Data(generated=250_000), 8, 0.1, None, "CLEAN_SCORE", most_seeds=1)

CASES = {
    "paper-5-quick": Case(PAPER, 8, 5, 2),
    "paper-5": Case(PAPER, 8, 5, 10, floor=True),
    "paper-0.5": Case(PAPER, 8, 0.5, 10, floor=True),
    "paper-0.01": Case(PAPER, 8, 0.01, 30, floor=True),
    "paper-senate": Case(PAPER, 47, 5, 30, floor=True),
    "iowa": Case(Data("iowa_counties.gpkg"), 4, 0.5, 5, floor=True),
    "texas": Case(Data("texas_units.csv", edges="texas_edges.csv"), 36, 0.5, 60),
    "denver": Case(Data("denver_blocks.gpkg"), 11, 1, 60),
    "france": Case(Data("france_communes.gpkg"), 20, 5, 120),
    "published": Case(PAPER, 8, 5, 90, method="PUBLISHED"),
    "default": Case(MARYLAND, 8, 5, None, "CLEAN_SCORE"),
    "counties": Case(MARYLAND, 8, 0.5, 30, "CLEAN_SCORE", county_field="county"),
    "least-change": Case(MARYLAND_2012, 8, 0.1, 5, "CLEAN_SCORE", start_field="CD"),
    "blocks-2500": replace(_BLOCKS, data=Data(generated=2_500)),
    "blocks-25000": replace(_BLOCKS, data=Data(generated=25_000)),
    "blocks": _BLOCKS,
}
