"""Everything that the analyst chooses. An empty field name means none."""

from __future__ import annotations

from dataclasses import dataclass

from .fixes import Fix
from .problem import Effort, Method, Objective

MAX_SEED = 2**31 - 1


@dataclass(frozen=True)
class StudySettings:
    """How a layer becomes units with people, and a graph."""

    population_field: str = ""
    id_field: str = ""
    county_field: str = ""
    blanks_as_zero: bool = False
    selected_only: bool = False
    any_touch: bool = False
    snap: float = 0.0
    edges_file: str = ""
    link_islands: bool = True
    links_prefer_county: bool = True
    fixes: tuple[Fix, ...] = ()


@dataclass(frozen=True)
class RunSettings:
    """What to draw, and how hard to look."""

    districts: int = 2
    tolerance_percent: float = 5.0
    method: Method = Method.REFINED
    objective: Objective = Objective.CLEAN_SCORE
    effort: Effort = Effort.STANDARD
    seed: int = 1
    seconds: float = 0.0
    """0 leaves the length of the search to `rounds`, or else to `effort`."""
    rounds: int = 0
    bound: bool = False
    keep_counties: bool = False
    county_strength_percent: int = 100
    start_field: str = ""
    least_change: bool = False
    locked_expression: str = ""
    locked_ids: tuple[str, ...] = ()
    locked_districts: tuple[str, ...] = ()


@dataclass(frozen=True)
class ViewSettings:
    """Which plan the dock shows, and what it reports about it."""

    district_field: str = "district"
    total_fields: tuple[str, ...] = ()
    votes_a_field: str = ""
    votes_b_field: str = ""
    compared_field: str = ""
    map_title: str = ""
    paper: str = ""
    page_per_district: bool = False
