from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintcli.numerics import relative_values, stationary
from support import close


@st.composite
def irreducible(draw, decades):
    size = draw(st.integers(2, 7))
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    linked = random.random((size, size)) < draw(st.sampled_from([0, 0.2, 0.8]))
    ring = random.permutation(size)
    linked[ring, np.roll(ring, 1)] = True
    np.fill_diagonal(linked, False)
    return linked * 10 ** random.uniform(-decades, decades, (size, size))


def exact_stationary(rates):
    """Gauss-Jordan in rational numbers."""
    size = len(rates)
    q = [[Fraction(rate) for rate in row] for row in rates]
    rows = [[q[i][j] if i != j else -sum(q[j]) for i in range(size)] + [0] for j in range(1, size)]
    rows.append([Fraction(1)] * (size + 1))
    for k in range(size):
        rows[k:] = sorted(rows[k:], key=lambda row: row[k] == 0)
        pivot = [value / rows[k][k] for value in rows[k]]
        rows = [
            pivot if i == k else [a - row[k] * b for a, b in zip(row, pivot, strict=True)] for i, row in enumerate(rows)
        ]
    return [float(row[-1]) for row in rows]


@given(irreducible(decades=15))
def test_every_probability_matches_rational_arithmetic(rates):
    assert stationary(rates) == close(exact_stationary(rates), 1e-13)
    assert stationary(np.stack([rates, 3 * rates]))[1] == close(exact_stationary(rates), 1e-13)


def test_a_valley_deeper_than_the_range_of_a_float():
    ratios = np.array([1e-20] * 20 + [1e20] * 20)
    probability = stationary(np.diag(ratios, 1) + np.diag(np.ones(40), -1))
    assert probability[[0, 1, -1]] == close([0.5, 0.5e-20, 0.5])


@given(irreducible(decades=1))
def test_relative_values_solve_the_poisson_equation(rates):
    reward = np.arange(len(rates), dtype=float)
    excess = reward - stationary(rates) @ reward
    values = relative_values(rates, excess)
    assert (rates - np.diag(rates.sum(1))) @ values == pytest.approx(-excess, abs=1e-8)
