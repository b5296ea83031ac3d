"""A plant of 20 different units and one crew, 2**20 states, against Storm. Both are timed as whole commands."""

import json
import resource
import sys
import tempfile
from pathlib import Path

from timing import MAINT, command, medians, verdict

UNITS = [(0.001 * (1 + n / 20), 0.1 * (1 + n / 40)) for n in range(20)]
UNAVAILABILITY = 1.234760902e-2
STORM = """
import sys, stormpy
program = stormpy.parse_prism_program(sys.argv[1], prism_compatibility=True)
properties = stormpy.parse_properties('LRA=? ["down"]; P=? [F[10,10] "down"]', program)
model = stormpy.build_model(program, properties)
print(*(stormpy.model_checking(model, p)[model.initial_states[0]] for p in properties))
"""


def case():
    lines = ["[components]"]
    for n, rates in enumerate(UNITS):
        life, repair = (f'{{ dist = "exponential", rate = {rate} }}' for rate in rates)
        lines.append(f"u{n} = {{ life = {life}, repair = {repair} }}")
    lines += ["[blocks]", f"plant = {{ k = 18, of = {[f'u{n}' for n in range(20)]} }}"]
    return "\n".join([*lines, "[markov.plant]", 'system = "plant"', "crews = 1", "times = [10]"])


def prism():
    lines = ["ctmc", "module plant", *(f"u{n} : [0..1] init 0;" for n in range(20))]
    for n, (failure, repair) in enumerate(UNITS):
        first = "".join(f" & u{earlier}=0" for earlier in range(n))
        lines += [f"[] u{n}=0 -> {failure} : (u{n}'=1);", f"[] u{n}=1{first} -> {repair} : (u{n}'=0);"]
    return "\n".join([*lines, "endmodule", f'label "down" = {"+".join(f"u{n}" for n in range(20))} > 2;'])


def main():
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "plant.toml"), Path(folder, "plant.prism")
        ours.write_text(case())
        theirs.write_text(prism())
        jobs = {"maint": command(MAINT, "run", ours, "--json"), "Storm": command(sys.executable, "-c", STORM, theirs)}
        found = json.loads(jobs["maint"]())["analyses"]["markov.plant"]["metrics"]["unavailability"]["value"]
        gigabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        seconds = medians(jobs, rounds=1, warm_up=False)
    ratio, error = seconds["Storm"] / seconds["maint"], abs(found / UNAVAILABILITY - 1)
    figure = f"{seconds['maint']:.1f} s against {seconds['Storm']:.1f} s, {ratio:.1f} x"
    met = [
        verdict("2**20 states: speed", figure, ratio >= 2, "at least 2 x"),
        verdict("2**20 states: memory", f"{gigabytes:.2f} GB", gigabytes < 2, "under 2 GB"),
        verdict("2**20 states: relative error", f"{error:.0e}", error < 1e-8, "under 1e-8"),
    ]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
