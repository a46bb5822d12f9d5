"""The results as Markdown tables."""

from __future__ import annotations

from statistics import median
from typing import Any

from .cases import CASES

Result = dict[str, Any]


def tables(results: dict[str, Result]) -> str:
    scores = [_score_row(name, result) for name, result in results.items() if CASES[name].has_peers]
    others = [
        _other_row(name, result) for name, result in results.items() if not CASES[name].has_peers
    ]
    return "\n\n".join(_table(rows) for rows in (scores, others) if rows)


def _table(rows: list[dict[str, str]]) -> str:
    lines = [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _spread(result: Result, key: str, form: str = ",.0f") -> str:
    """The median over the seeds with a valid plan, and the range where they differ."""
    values = [run[key] for run in result["runs"] if run["valid"]]
    if not values:
        return "none valid"
    least, middle, most = (format(pick(values), form) for pick in (min, median, max))
    return middle if least == most else f"{middle} ({least} to {most})"


def _common(name: str, result: Result) -> dict[str, str]:
    case, runs = CASES[name], result["runs"]
    size = f"{result['units']:,}, {case.districts}, {case.tolerance_percent:g}%"
    return {
        "Case": name,
        "Units, districts, tolerance": size,
        "Graph s": f"{result['graph_seconds']:.1f}",
        "Search s": f"{median(run['seconds'] for run in runs):.0f}",
        "Valid": f"{sum(run['valid'] for run in runs)} of {len(runs)}",
        "First valid s": _spread(result, "first_valid", ".1f").split(" (")[0],
        "Peak MB": f"{result['peak_mb']:,.0f}",
        "Score": _spread(result, "score"),
    }


def _score_row(name: str, result: Result) -> dict[str, str]:
    peers = {
        peer: f"{best:,}" if isinstance(best, int) else best
        for peer, best in result["peers"].items()
    }
    floor = f"{result['floor']:,} in {result['floor_seconds']:.0f} s" if result.get("floor") else ""
    return {**_common(name, result), **peers, "Floor": floor}


def _other_row(name: str, result: Result) -> dict[str, str]:
    runs, notes = result["runs"], []
    if CASES[name].method == "PUBLISHED":
        notes.append(
            f"{median(run['rounds'] / run['seconds'] for run in runs):,.0f} trials a second"
        )
    for key, form, wording in (
        ("extra_pieces", ".0f", "{} extra county pieces"),
        ("kept_percent", ".2f", "{} percent of people kept"),
        ("polsby_popper", ".3f", "Polsby-Popper {}"),
    ):
        if key in runs[0]:
            notes.append(wording.format(_spread(result, key, form)))
    if "total_seconds" in result:
        notes.append(f"{result['total_seconds']:.0f} s from polygons to saved field")
    return {**_common(name, result), "Also": "; ".join(notes)}
