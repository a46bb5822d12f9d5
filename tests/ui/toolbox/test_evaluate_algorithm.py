import pytest
from layers import column, grid
from plans import quarters
from qgis.core import QgsProcessingException


def test_the_enacted_maryland_plan_without_geometry(run_algorithm, real_data, tmp_path):
    results = run_algorithm(
        "evaluate",
        INPUT=str(real_data / "maryland_2012_units.csv"),
        EDGES=str(real_data / "maryland_2012_edges.csv"),
        ID_FIELD="NAME",
        POPULATION="ADJ_POP",
        DISTRICT_FIELD="CD",
        DISTRICT_OUTPUT="memory:",
        REPORT=str(tmp_path / "report.html"),
    )
    assert [results[key] for key in ("SCORE", "INNER_SCORE", "CUT_EDGES")] == [13_165, 18_284, 777]
    assert results["CONTIGUOUS"] is True
    assert results["DISTRICT_OUTPUT"].featureCount() == 8
    assert "18,284" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_enacted_iowa_plan(run_algorithm, real_data):
    layer = str(real_data / "iowa_counties.gpkg")
    results = run_algorithm("evaluate", INPUT=layer, POPULATION="pop", DISTRICT_FIELD="cd")
    assert (results["SCORE"], results["CUT_EDGES"]) == (239, 47)
    assert results["MAX_DEVIATION"] == pytest.approx(0.0054, abs=5e-5)


def test_totals_votes_counties_and_a_second_plan(run_algorithm):
    results = run_algorithm(
        "evaluate",
        INPUT=quarters(row=[n // 4 for n in range(16)], a=[3] * 16, b=[1] * 16),
        POPULATION="pop",
        DISTRICT_FIELD="plan",
        KEEP_WHOLE="row",
        COMPARE_FIELD="row",
        TOTAL_FIELDS=["a", "b"],
        VOTES_A="a",
        VOTES_B="b",
        TOLERANCE=0,
        DISTRICT_OUTPUT="memory:",
    )
    expected = {"SPLIT_COUNTIES": 4, "MOVED_SHARE": 50, "EFFICIENCY_GAP": 0, "FEASIBLE": True}
    assert {key: results[key] for key in expected} == expected
    assert column(results["DISTRICT_OUTPUT"], "total_a", "district") == dict.fromkeys(
        range(1, 5), 12
    )


def test_a_broken_plan_is_measured_and_reported(run_algorithm):
    layer = grid(4, 1, plan=["12A", "2", "12A", None])
    results = run_algorithm("evaluate", INPUT=layer, POPULATION="pop", DISTRICT_FIELD="plan")
    assert (results["CONTIGUOUS"], results["INNER_SCORE"], results["UNASSIGNED"]) == (
        False,
        None,
        1,
    )
    assert "not contiguous: “12A”" in results["log"]


def test_one_vote_field_is_refused(run_algorithm):
    with pytest.raises(QgsProcessingException, match="both vote fields"):
        run_algorithm(
            "evaluate", INPUT=quarters(), POPULATION="pop", DISTRICT_FIELD="plan", VOTES_A="pop"
        )
