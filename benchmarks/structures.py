"""Exact reliability against RePyability. Each side builds its structure and evaluates it once."""

import random
import sys
import tempfile
from pathlib import Path

from repyability import NonRepairableRBD
from surpyval import FixedEventProbability
from timing import medians, verdict

from maint_plugins.koon.study import Study
from maintcli import runner


def vote():
    draw = random.Random(1)
    units = {f"u{n}": round(draw.uniform(0.3, 0.7), 4) for n in range(1000)}
    edges = [edge for name in units for edge in (("in", name), (name, "out"))]
    return units, f"{{ k = 500, of = {list(units)} }}", edges, {"out": 500}


def ladder():
    edges = [("in", "a0"), ("in", "b0"), ("a33", "out"), ("b33", "out")]
    for n in range(33):
        for side in "ab":
            edges += [(f"{side}{n}", f"{side}{n + 1}"), (f"{side}{n}", f"m{n}"), (f"m{n}", f"{side}{n + 1}")]
    units = {name: 0.95 for edge in edges for name in edge if name not in ("in", "out")}
    return units, f"{{ edges = {[list(edge) for edge in edges]} }}", edges, None


def compare(name, structure, least):
    units, block, edges, k = structure
    lines = ["[components]", *(f"{unit} = {{ reliability = {p} }}" for unit, p in units.items())]
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case.toml")
        case.write_text("\n".join([*lines, "[blocks]", f"whole = {block}", "[koon.a]", 'system = "whole"']))
        plant = runner.prepare(case).context.plant
    models = {unit: FixedEventProbability.from_params(1 - p) for unit, p in units.items()}
    jobs = {
        "maint": lambda: Study(plant.system("whole"), None, None).chances[1],
        "peer": lambda: float(NonRepairableRBD(edges, models, k).sf()),
    }
    ours, theirs = (job() for job in jobs.values())
    if abs(ours / theirs - 1) > 1e-9:
        sys.exit(f"{name}: {ours} against {theirs}")
    seconds = medians(jobs, rounds=5)
    ratio = seconds["peer"] / seconds["maint"]
    figure = f"{seconds['maint']:.3f} s against {seconds['peer']:.3f} s, {ratio:.1f} x"
    return verdict(name, figure, ratio >= least, f"at least {least} x")


if __name__ == "__main__":
    sys.exit(not all([compare("500 out of 1,000 unequal units", vote(), 20), compare("ladder", ladder(), 1)]))
