"""Events per second of the simulator: against RePyability, on two cores, and as the plant grows."""

import os
import sys
import tempfile
from pathlib import Path

from repyability import RepairableRBD
from surpyval import LogNormal, Weibull
from timing import MAINT, command, medians, verdict

from maint_plugins.montecarlo.engine.records import HALF_EVENTS
from maint_plugins.montecarlo.simulator import Simulator, Task, Window
from maint_plugins.montecarlo.world import Model
from maintcli import runner
from maintcli.workers import Local

HORIZON, REPLICATIONS = 87_600, 5000
TIMES = 'life = { dist = "weibull", shape = %s, scale = 1000 }, repair = { dist = "lognormal", mu = 2, sigma = 0.5 }'


def case(folder, stages, unlike=False):
    """Stages in series, each of two units in parallel. Unlike stages have a table of quantiles each."""
    lines = ["[components]", *(f"u{n} = {{ count = 2, {TIMES % (1.5 + unlike * n / 1e4)} }}" for n in range(stages))]
    lines += ["[blocks]", *(f's{n} = {{ parallel = ["u{n}"] }}' for n in range(stages))]
    lines += [f"line = {{ series = {[f's{n}' for n in range(stages)]} }}", "[montecarlo.study]", 'system = "line"']
    path = Path(folder, f"stages-{stages}.toml")
    path.write_text("\n".join([*lines, f"horizon = {HORIZON}", "replications = 2"]))
    return path


def ours(path, jobs, replications):
    plan = runner.prepare(path)
    simulator = Simulator(Model(plan.base.jobs[0].work[1], plan.base.context.plant.system("line")), 1, Local(jobs))
    task = Task((), range(replications), 1900 * REPLICATIONS / replications)
    return lambda: simulator.run([task], Window(0, HORIZON), lambda _: None)[0].column(HALF_EVENTS).sum()


def theirs():
    stages = [["in"], *([f"a{n}", f"b{n}"] for n in range(5)), ["out"]]
    edges = [(a, b) for n in range(6) for a in stages[n] for b in stages[n + 1]]
    times = {"reliability": Weibull.from_params([1000, 1.5]), "repairability": LogNormal.from_params([2, 0.5])}
    diagram = RepairableRBD(edges, {name: times for stage in stages[1:-1] for name in stage})
    options = {"engine": "numba", "control_variate": False, "conditional": False, "n_jobs": 1}
    return lambda: diagram.availability(HORIZON, mc_samples=REPLICATIONS, seed=1, **options)


def first_compile(path):
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        run = command(MAINT, "run", path)
        del os.environ["NUMBA_CACHE_DIR"]
        cold, warm = (medians({"run": run}, rounds=1, warm_up=False)["run"] for _ in range(2))
    return cold - warm


def main():
    with tempfile.TemporaryDirectory() as folder:
        small = case(folder, 5)
        jobs = {"one": ours(small, 1, REPLICATIONS), "two": ours(small, 2, REPLICATIONS)}
        jobs["large"] = ours(case(folder, 500, unlike=True), 1, REPLICATIONS // 100)
        jobs["alike"] = ours(case(folder, 500), 1, REPLICATIONS // 100)
        compiling = first_compile(small)
    events = {name: job() for name, job in jobs.items()}
    # The peer simulates the same plant as often, and so as many events.
    seconds = medians(jobs | {"peer": theirs()}, rounds=7)
    speed = {name: events.get(name, events["one"]) / time / 1e6 for name, time in seconds.items()}
    lead, cores, growth = speed["one"] / speed["peer"], speed["two"] / speed["one"], speed["one"] / speed["large"]
    alike = speed["one"] / speed["alike"]
    met = [
        verdict(
            "million events a second, one core",
            f"{speed['one']:.1f} against {speed['peer']:.1f}, {lead:.1f} x",
            lead >= 2,
            "at least 2 x",
        ),
        verdict("on two cores", f"{speed['two']:.1f}, {cores:.2f} x", cores >= 1.6, "at least 1.6 x"),
        verdict("cost of an event, 1,000 units against 10", f"{growth:.1f} x", growth <= 3, "at most 3 x"),
        verdict("the same with one shape for all", f"{alike:.1f} x", alike <= 3, "at most 3 x"),
        verdict("first compile", f"{compiling:.0f} s", compiling <= 20, "at most 20 s"),
    ]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
