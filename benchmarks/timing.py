"""Timing for the benchmarks. Rivals take turns, so that a busy moment falls on all alike."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MAINT = str(Path(sys.executable).with_name("maint"))


def command(*words):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return lambda: subprocess.run(words, check=True, capture_output=True, env=environment).stdout


def medians(jobs, rounds, warm_up=True):
    """The median seconds of each job, after a first round that fills the caches."""
    seconds = {name: [] for name in jobs}
    for _ in range(rounds + warm_up):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - start)
    return {name: statistics.median(times[warm_up:]) for name, times in seconds.items()}


def verdict(what, figure, met, target):
    print(f"{what:<44}{figure:<36}{target:<16}{'met' if met else 'MISSED'}")
    return met
