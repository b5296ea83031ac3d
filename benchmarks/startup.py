"""How long the command takes, as multiples of importing numpy."""

import sys
import tempfile

from timing import MAINT, ROOT, command, medians, verdict


def main():
    case = str(ROOT / "cases" / "repair-process.toml")
    with tempfile.TemporaryDirectory() as folder:
        targets = {
            "maint --help": (3, command(MAINT, "--help")),
            "maint run": (8, command(MAINT, "run", case)),
            "maint run --report html": (20, command(MAINT, "run", case, "--report", "html", "--out", folder)),
        }
        jobs = {name: job for name, (_, job) in targets.items()}
        seconds = medians({"numpy": command(sys.executable, "-c", "import numpy"), **jobs}, rounds=9)
    print(f"import numpy: {seconds['numpy']:.3f} s")
    met = []
    for name, (most, _) in targets.items():
        ratio = seconds[name] / seconds["numpy"]
        met.append(verdict(name, f"{seconds[name]:.2f} s, {ratio:.1f} x", ratio <= most, f"at most {most} x"))
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
