"""A log of a million rows against pandas reading it, and a Weibull fit against SurPyval's."""

import resource
import sys
import tempfile
from pathlib import Path

import numpy as np
import surpyval
from timing import MAINT, command, medians, verdict

from maintcli.plant.fitting import fit
from maintcli.records import Lifetimes
from synthetic import dated, state_log, weibull_lifetimes

WAYS = {
    "service": {"ready": (0.5, 30, 2), "waiting": (0.3, 20, 1), "maintenance": (0.2, 40, 8)},
    "ready": {"service": (0.9, 6, 1), "maintenance": (0.1, 6, 1)},
    "waiting": {"repair": (0.9, 5, 1), "maintenance": (0.1, 5, 1)},
    "maintenance": {"service": (0.5, 3, 4), "ready": (0.4, 3, 4), "repair": (0.1, 3, 4)},
    "repair": {"service": (0.6, 8, 2), "ready": (0.4, 8, 2)},
}


def large_log(folder):
    log = state_log(np.random.default_rng(1), WAYS, 1000, 14_500)
    log.assign(start=dated(log.start, "%Y-%m-%d %H:%M:%S")).to_csv(folder / "log.csv", index=False)
    case = folder / "case.toml"
    case.write_text('[semimarkov.fleet]\nlog = "log.csv"\nup = ["service", "ready"]\ndemand = 800\n')
    reading = f"import pandas; pandas.read_csv({str(folder / 'log.csv')!r}, parse_dates=['start'])"
    seconds = medians(
        {"maint": command(MAINT, "run", case, "--json"), "pandas": command(sys.executable, "-c", reading)}, 3
    )
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    command(MAINT, "run", case, "--report", "html", "--out", folder)()
    size, ratio = (folder / "case.html").stat().st_size / 1e6, seconds["maint"] / seconds["pandas"]
    return [
        verdict(
            f"a log of {len(log):,} rows, times pandas",
            f"{ratio:.1f} ({seconds['maint']:.1f} s)",
            ratio <= 8,
            "at most 8",
        ),
        verdict("its peak memory", f"{peak:.2f} GB", peak < 1.5, "under 1.5 GB"),
        verdict("its HTML report", f"{size:.2f} MB", size < 5, "under 5 MB"),
    ]


def large_fit():
    lives = weibull_lifetimes(np.random.default_rng(1), 100_000, 1.8, 1000, (100, 2000))
    time, failed = lives.time.to_numpy(), (lives.status == "failed").to_numpy()
    jobs = {
        "maint": lambda: fit(Lifetimes.of(time, failed), "weibull").distribution.shape,
        "SurPyval": lambda: surpyval.Weibull.fit(time, c=1 - failed).params[1],
    }
    seconds, gap = medians(jobs, 7), abs(jobs["maint"]() / jobs["SurPyval"]() - 1)
    ratio = seconds["SurPyval"] / seconds["maint"]
    figure = f"{ratio:.1f} ({1000 * seconds['maint']:.0f} ms; shapes {gap:.0e} apart)"
    return verdict("Weibull fit, times as fast as SurPyval", figure, ratio >= 3 and gap < 1e-4, "at least 3")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not all([*large_log(Path(scratch)), large_fit()]))
