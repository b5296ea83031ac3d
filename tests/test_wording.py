import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintcli.results import Estimate
from maintcli.wording import estimated, listing, percent, quantity, short_of_one


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.97399, "97.4 %"),
        (0.99946, "99.946 %"),
        (0.9999999, "99.99999 %"),
        (short_of_one(1.0, 7e-34), "> 99.9999999999 %"),
        (1.0, "100 %"),
        (0.0, "0 %"),
        (0.000196, "0.0196 %"),
        (7.2e-34, "7.2e-32 %"),
        (None, "not defined"),
    ],
)
def test_percent(share, text):
    assert percent(share) == text


@given(st.floats(0, 1, exclude_min=True, exclude_max=True))
def test_what_is_not_certain_never_prints_as_certain(share):
    assert percent(share) not in ("100 %", "0 %")
    assert percent(short_of_one(1 - share * 1e-5, share)) != "100 %"


@pytest.mark.parametrize(
    ("value", "text"),
    [(7405.13, "7,405 h"), (6.59053, "6.591 h"), (250.0, "250 h"), (1.3889e33, "1.389e33 h"), (math.inf, "never")],
)
def test_quantity(value, text):
    assert quantity(value, "h") == text


@given(st.floats(-1e300, 1e300, allow_subnormal=False))
def test_a_printed_number_is_right_to_four_digits(value):
    assert float(quantity(value).replace(",", "")) == pytest.approx(value, rel=5.1e-4, abs=0)


def test_listing():
    assert [listing("abcde"[:count], 4) for count in (0, 1, 3, 5)] == ["", "a", "a, b and c", "a, b, c and 2 more"]


@pytest.mark.parametrize(
    ("figure", "style", "text"),
    [
        ((187.74231, 187.72, 187.76462), "number", "187.742 ± 0.022 h"),
        ((18764.0, 18000.0, 19528.0), "number", "18,800 ± 800 h"),
        ((0.97409, 0.97404, 0.97414), "probability", "97.409 ± 0.005 %"),
        ((2.0, 0.5, 9.0), "number", "2 h (0.5 to 9 h)"),
        ((1.0, 0.9999999, 1.0), "probability", "at least 99.99999 %"),
        ((0.0, 0.0, 3e-5), "number", "at most 3e-5 h"),
        ((math.inf, 5e6, math.inf), "number", "at least 5,000,000 h"),
        ((1000.0, 999.9993, 1000.0), "number", "1,000 h (999.9993 to 1,000 h)"),
        ((4.0, 4.0, 4.0), "number", "4 h"),
    ],
)
def test_an_estimate_shows_the_digits_that_its_interval_supports(figure, style, text):
    assert estimated(Estimate(*figure), "h", style) == text
