"""Made-up records with known truth, for the tests, the benchmarks and the examples."""

import numpy as np
import pandas as pd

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
