import pytest

from arr_redistricting.core.text import first_few, people, percent


@pytest.mark.parametrize(
    ("fraction", "text"),
    [
        (0, "0.00%"),
        (0.05, "5.00%"),
        (0.0473, "4.73%"),
        (-0.000054, "−0.0054%"),
        (0.05002, "5.002%"),
        (0.049997, "5.00%"),
        (1e-7, "0.00001%"),
    ],
)
def test_a_percentage_is_never_rounded_down_onto_a_likely_tolerance(fraction, text):
    assert percent(fraction) == text


def test_long_lists_are_counted():
    assert first_few("abcdefg") == "“a”, “b”, “c”, “d”, “e” and 2 more"


def test_people_show_fractions_only_where_there_are_some():
    assert (people(1000), people(1051958.9)) == ("1,000", "1,051,958.9")
