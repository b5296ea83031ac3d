import math

import numpy as np
import pytest
from scipy import integrate, stats

from maintcli import InputError
from maintcli.plant.distribution_keys import read
from support import close

FAMILIES = [
    ({"dist": "exponential", "mean": "2 d"}, stats.expon(scale=48)),
    ({"dist": "Exponential", "rate": "2 / d"}, stats.expon(scale=12)),
    ({"dist": "weibull", "beta": 2.5, "eta": 40}, stats.weibull_min(2.5, scale=40)),
    ({"dist": "weibull", "shape": 2, "coefficient": 0.0004}, stats.weibull_min(2, scale=50)),
    ({"dist": "normal", "mean": 10, "sd": 12}, stats.norm(10, 12)),
    ({"dist": "normal", "mean": 20, "survives": {"time": 30, "probability": stats.norm.sf(2)}}, stats.norm(20, 5)),
    ({"dist": "lognormal", "mu": -1, "sigma": 2}, stats.lognorm(2, scale=math.exp(-1))),
    ({"dist": "lognormal", "mean": 20, "sd": 20}, stats.lognorm(math.log(2) ** 0.5, scale=20 / 2**0.5)),
    ({"dist": "gamma", "shape": 0.7, "scale": 9}, stats.gamma(0.7, scale=9)),
    ({"dist": "uniform", "low": -5, "high": 40}, stats.uniform(-5, 45)),
    ({"dist": "triangular", "low": -10, "mode": 5, "high": 50}, stats.triang(0.25, -10, 60)),
    ({"dist": "triangular", "low": -10, "mode": -4, "high": 50}, stats.triang(0.1, -10, 60)),
    ({"dist": "triangular", "low": 2, "mode": 2, "high": 50}, stats.triang(0, 2, 48)),
    ({"dist": "triangular", "low": 2, "mode": 50, "high": 50}, stats.triang(1, 2, 48)),
]


@pytest.mark.parametrize(("typed", "reference"), FAMILIES)
def test_every_family_matches_scipy_stats(typed, reference):
    ours, times, levels = read(typed, "h"), np.array([1e-9, 1, 7, 33, 150]), np.array([1e-6, 0.3, 0.9])
    assert np.array(ours.tails(times)) == close(np.array([reference.sf(times), reference.cdf(times)]))
    assert ours.density(times) == close(reference.pdf(times))
    assert ours.quantile(levels) == close(reference.ppf(levels).clip(0))
    assert ours.quantile(levels, upper=True) == close(reference.isf(levels).clip(0), 1e-8)
    parts = [integrate.quad(reference.sf, *ends, limit=200)[0] for ends in ((0, 2), (2, 40), (40, 50), (50, np.inf))]
    assert ours.mean_time == close(sum(parts), 1e-7)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        (-1, "negative"),
        ({"mean": 1}, "dist is missing"),
        ({"dist": "weibul"}, "Did you mean weibull?"),
        ({"dist": "weibull", "alpha": 1, "beta": 2}, "both the scale and the coefficient"),
        ({"dist": "weibull", "shape": 2}, "shape and scale; or shape and coefficient"),
        ({"dist": "weibull", "shape": 2, "beta": 3, "scale": 1}, "is given shape, beta, scale"),
        ({"dist": "weibull", "shape": 1e-4, "scale": 1}, "out of range"),
        ({"dist": "exponential", "mean": 1, "rate": 1}, "Give mean; or rate"),
        ({"dist": "normal", "mean": 5, "sd": 0}, "not above zero"),
        ({"dist": "normal", "mean": 5, "survives": {"time": 9, "probability": 0.9}}, "No normal distribution"),
        ({"dist": "lognormal", "mu": 1500, "sigma": 200}, "those of the logarithm"),
        ({"dist": "uniform", "low": 5, "high": 2}, "not below"),
        ({"dist": "triangular", "low": 1, "mode": 5, "high": 2}, "outside"),
    ],
)
def test_a_faulty_distribution_is_refused(typed, said):
    with pytest.raises(InputError) as refused:
        read(typed, "h")
    assert said in str(refused.value)
