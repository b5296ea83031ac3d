import pytest

from maintcli import InputError, fields
from support import close


@pytest.mark.parametrize(
    ("typed", "unit", "expected"),
    [
        (5, "h", 5),
        ("1e3", "h", 1000),
        ("30 d", "h", 720),
        ("30d", "h", 720),
        ("1.5e1 Days", "h", 360),
        ("90 min", "h", 1.5),
        ("1 y", "d", 365),
        ("2 wk", "s", 1_209_600),
        ("500 km", "km", 500),
    ],
)
def test_times(typed, unit, expected):
    assert fields.time(typed, unit) == close(expected)


@pytest.mark.parametrize(
    ("typed", "unit"), [("3 d", "km"), ("3 km", "h"), ("3 m", "h"), ("1 h 30 min", "h"), ("", "h")]
)
def test_a_time_that_cannot_be_converted_is_refused(typed, unit):
    with pytest.raises(InputError):
        fields.time(typed, unit)


@pytest.mark.parametrize(("typed", "expected"), [(0.5, 0.5), ("48 / d", 2), ("48/d", 2), ("8760 per year", 1)])
def test_rates(typed, expected):
    assert fields.rate(typed, "h") == close(expected)


def test_probabilities():
    assert fields.probability("95%") == fields.probability("95 %") == fields.probability(0.95) == 0.95
    with pytest.raises(InputError, match='write "95%"'):
        fields.probability(95)
