"""Made-up records with known truth, for the tests, the benchmarks and the examples."""

import numpy as np
import pandas as pd
from scipy import signal

START = pd.Timestamp("2025-01-01")


def state_log(random, ways, assets, window, settle=0.0, change=None):
    """`ways` is {state: {next: (probability, mean stay, gamma shape)}}; `change(asset, time)` may give other ways.

    Every asset starts in the first state, `settle` before the window opens.
    """
    rows = []
    for asset in range(assets):
        state, time = next(iter(ways)), -settle * (1 + random.random())
        while time < window:
            out = ((change and change(asset, time)) or ways)[state]
            chances = np.cumsum([way[0] for way in out.values()])
            target = list(out)[np.searchsorted(chances, random.random() * chances[-1])]
            _, mean, shape = out[target]
            stay = random.gamma(shape, mean / shape)
            if time + stay > 0:
                rows.append((f"A{asset + 1}", max(time, 0.0), state))
            state, time = target, time + stay
    return pd.DataFrame(rows, columns=["asset", "start", "state"])


def dated(hours, form="%Y-%m-%d %H:%M"):
    return (START + pd.to_timedelta(hours, unit="h")).dt.strftime(form)


def weibull_lifetimes(random, units, shape, scale, watched):
    """Each unit is watched for a time between `watched[0]` and `watched[1]`."""
    life, seen = scale * random.weibull(shape, units), random.uniform(*watched, units)
    return pd.DataFrame({"time": np.minimum(life, seen), "status": np.where(life <= seen, "failed", "running")})


def wear(random, kind):
    """One asset: the times and values of its readings, its true remaining life, and the keys of its analysis.

    "paper" is Kosztyán and Hegedűs's trend with ARIMA(1,1,1) noise; "drift" a random walk; "jumps" a gamma process;
    and a "crack" grows at a rate that is a power of its size.
    """
    steps, rate = np.arange(3000), random.uniform(0.7, 1.4)
    if kind == "paper":
        noise = signal.lfilter([1, -0.903], [1, -0.682], 20 * random.standard_normal(len(steps))).cumsum()
        true, times, gauge, limit = (
            2810 - 233.58 * np.exp(0.0021 * steps) + noise,
            steps[:450],
            5,
            {"lower_limit": 1900},
        )
    elif kind == "drift":
        times = np.sort([0, *random.choice(np.arange(1, 200), 13, replace=False), 200])
        true, gauge, limit = random.normal(rate, 2.5, len(steps)).cumsum(), 2, {"upper_limit": 400}
    elif kind == "jumps":
        true, times, gauge, limit = (
            random.gamma(0.25, 4 * rate, len(steps)).cumsum(),
            steps[:201:20],
            1,
            {"upper_limit": 400},
        )
    else:
        power, damage = random.uniform(1.2, 2), (0.0033 * rate * random.lognormal(-0.125, 0.5, len(steps))).cumsum()
        true = 10 * np.maximum(1 - (power - 1) * damage, 1e-6) ** (1 / (1 - power))
        times, gauge, limit = steps[:129:16], 0.1, {"upper_limit": 40}
    failed = true < limit["lower_limit"] if kind == "paper" else true > limit["upper_limit"]
    if failed.argmax() <= times[-1]:
        return wear(random, kind)
    keys = limit | {"error": {"dist": "normal", "mean": 0, "sd": gauge}}
    return times, true[times] + gauge * random.standard_normal(len(times)), failed.argmax() - times[-1], keys
