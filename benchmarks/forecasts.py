"""Whether forecasts are honest and of use, how long a fleet takes, and a guard band against suncal's."""

import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from suncal.risk import guardband
from timing import MAINT, command, medians, verdict

from maint_plugins.cbm_risk.guard_band import Decision
from maint_plugins.cbm_risk.laws import Law
from maintcli.plant import Normal
from synthetic import wear

ASSETS = {"paper": 100, "drift": 300, "jumps": 300, "crack": 300}


def forecasts(kind, folder):
    random = np.random.default_rng(2)
    assets = [wear(random, kind) for _ in range(ASSETS[kind])]
    frames = [
        pd.DataFrame({"asset": n, "time": times, "value": values}) for n, (times, values, _, _) in enumerate(assets)
    ]
    pd.concat(frames).to_csv(folder / "readings.csv", index=False)
    (side, limit), (_, error) = assets[0][3].items()
    (folder / "case.toml").write_text(
        f'[cbm-risk.x]\n{side} = {limit}\nerror = {{ dist = "normal", mean = 0, sd = {error["sd"]} }}\n'
        'costs = { missed_fault = 15, needless_stop = 1 }\nreadings = "readings.csv"\n'
    )
    began = time.perf_counter()
    result = json.loads(command(MAINT, "run", folder / "case.toml", "--json")())
    seconds = time.perf_counter() - began
    rows = pd.DataFrame(result["analyses"]["cbm-risk.x"]["tables"]["assets"]["rows"])
    life = np.array([assets[int(name)][2] for name in rows.asset])
    low, high, due = (rows[key].astype(float).fillna(np.inf) for key in ("rul_low", "rul_high", "next_measurement"))
    held, late, ratio = ((low <= life) & (life <= high)).mean(), (life < due).mean(), np.median(due / life)
    yield verdict(
        f"{kind}: the interval holds",
        f"{held:.0%} (no upper end: {np.isinf(high).mean():.0%})",
        held >= 0.88,
        "at least 88%",
    )
    yield verdict(f"{kind}: fails before the measurement", f"{late:.1%}", late <= 0.1, "at most 10%")
    yield verdict(f"{kind}: next measurement, share of life", f"{ratio:.0%}", ratio >= 0.4, "at least 40%")
    if kind == "paper":
        yield verdict("100 assets of 450 readings", f"{seconds:.0f} s", seconds <= 66, "about 60 s")


def guard_band():
    jobs = {
        "maint": lambda: Decision(Law(Normal(60, 4)), Law(Normal(0, 1.2)), (52, 68)).best((15, 1))[0] - 52,
        "suncal": lambda: guardband.mincost(stats.norm(60, 4), stats.norm(0, 1.2), 15, 1, 52, 68)[0],
    }
    seconds = medians(jobs, 5)
    ratio = seconds["suncal"] / seconds["maint"]
    figure = f"{ratio:.0f} ({1000 * seconds['maint']:.0f} ms; {jobs['maint']():.4f} and {jobs['suncal']():.4f})"
    return verdict("guard band, times as fast as suncal", figure, ratio >= 10, "at least 10")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not all([guard_band(), *(met for kind in ASSETS for met in forecasts(kind, Path(scratch)))]))
