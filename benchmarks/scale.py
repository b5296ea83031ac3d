"""Time and memory of whole commands with an HTML report, at a usual size and at ten times that."""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from timing import MAINT, ROOT, command, medians, verdict

from records import WAYS
from synthetic import dated, state_log, wear, weibull_lifetimes

UNIT = '{{ count = {}, life = {{ dist = "exponential", mean = {} }}, repair = {{ dist = "exponential", mean = 8 }} }}'
# A child starts with its parent's peak of memory, so a small process stands between.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def plant(stages):
    components = "".join(f"c{n} = {UNIT.format(2, 1000 + 7 * n)}\n" for n in range(stages))
    blocks = "".join(f'b{n} = {{ parallel = ["c{n}"] }}\n' for n in range(stages))
    return f"[components]\n{components}[blocks]\n{blocks}line = {{ series = {[f'b{n}' for n in range(stages)]} }}\n"


def log(rows, kind):
    frame = state_log(np.random.default_rng(1), WAYS, rows // 1000, 14_500)
    frame = frame.assign(start=pd.to_datetime(dated(frame.start, "%Y-%m-%d %H:%M:%S")))
    frame.to_csv("log.csv", index=False) if kind == "csv" else frame.to_excel("log.xlsx", index=False)
    return f'[semimarkov.x]\nlog = "log.{kind}"\nup = ["service", "ready"]'


def lifetimes(rows):
    weibull_lifetimes(np.random.default_rng(1), rows, 1.8, 1000, (100, 2000)).to_csv("lives.csv", index=False)
    return '[lifedata.x]\ndata = "lives.csv"'


def readings(assets):
    random = np.random.default_rng(1)
    frames = (
        pd.DataFrame(dict(zip(("time", "value"), wear(random, "drift"), strict=False), asset=n)) for n in range(assets)
    )
    pd.concat(frames).to_csv("readings.csv", index=False)
    return '[cbm-risk.x]\nreadings = "readings.csv"\nupper_limit = 400\nerror = { dist = "normal", mean = 0, sd = 2 }'


def scenarios(count):
    changes = "".join(f'[scenarios.s{n}]\n"components.c0.count" = {n + 3}\n' for n in range(count))
    return plant(3) + f'[markov.x]\nsystem = "line"\n{changes}'


STUDIES = {
    "koon, stages of two units": (100, lambda size: plant(size) + '[koon.x]\nsystem = "line"\ntime = 100'),
    "montecarlo, stages of two units": (20, lambda size: plant(size) + '[montecarlo.x]\nsystem = "line"'),
    "markov, like units": (
        1000,
        lambda size: f'components.a = {UNIT.format(size, 1e6)}\n[markov.x]\nsystem = "a"\ncrews = 2',
    ),
    "markov, scenarios": (5, scenarios),
    "semimarkov, rows of CSV": (100_000, lambda size: log(size, "csv")),
    "semimarkov, rows of xlsx": (50_000, lambda size: log(size, "xlsx")),
    "lifedata, rows": (10_000, lifetimes),
    "cbm-risk, assets of 15 readings": (30, readings),
}


def measured(case):
    """The peak is that of the largest process."""
    Path("case.toml").write_text(case)
    began = time.perf_counter()
    peak = float(command(sys.executable, "-c", PEAK, MAINT, "run", "case.toml", "--report", "html")())
    return f"{time.perf_counter() - began:.0f} s, {peak / 1e6:.1f} GB"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        seconds = medians({"demo": command(MAINT, "run", ROOT / "cases" / "quarry.toml", "--report", "html")}, 3)[
            "demo"
        ]
        size = Path("reports/quarry.html").stat().st_size / 1e6
        met = verdict("the demo", f"{seconds:.1f} s, {size:.2f} MB", seconds <= 15 and size < 2, "15 s, 2 MB")
        for name, (usual, make) in STUDIES.items():
            print(f"{name:<44}" + "".join(f"{f'{size:,}: {measured(make(size))}':<36}" for size in (usual, 10 * usual)))
        os.chdir(ROOT)
    raise SystemExit(not met)
