"""Installs maint in a clean environment outside the checkout, and runs every plugin's starter and a new plugin.

    python tools/check_install.py [wheel | sdist | git | lowest] [PYTHON]

"lowest" takes the oldest release of each dependency that pyproject.toml allows, and runs the extras too.
"""

import json
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def run(*words, cwd):
    done = subprocess.run([*map(str, words)], cwd=cwd, capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(
            f"{' '.join(map(str, words))} ended with {done.returncode}:\n{done.stdout[-2000:]}{done.stderr[-4000:]}"
        )
    return done.stdout


def requirements(kind, folder):
    if kind == "git":
        return [f"git+{ROOT.as_uri()}"]
    run(
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "-t",
        "sdist" if kind == "sdist" else "wheel",
        "-d",
        folder / "dist",
        cwd=ROOT,
    )
    (built,) = (folder / "dist").iterdir()
    if kind != "lowest":
        return [built]
    declared = [
        *PROJECT["dependencies"],
        *(each for extra in ("pdf", "xlsx", "cluster") for each in PROJECT["optional-dependencies"][extra]),
    ]
    return [built, *(re.sub(">=", "==", each.partition(",")[0]) for each in declared)]


def main(kind="wheel", python=sys.executable):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(python, "-m", "venv", "venv", cwd=folder)
        scripts = folder / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
        install = scripts / "python", "-m", "pip", "install", "--quiet", "--no-compile"
        run(*install, *requirements(kind, folder), cwd=folder)
        run(scripts / "maint", "new-plugin", "workload", cwd=folder)
        run(*install, "./workload", cwd=folder)
        formats = ["html", *(["pdf", "xlsx"] if kind == "lowest" else [])]
        for name in (*PROJECT["entry-points"]["maint"], "workload", "quarry"):
            run(scripts / "maint", "init", name, cwd=folder)
            run(scripts / "maint", "run", f"{name}.toml", *(f"--report={each}" for each in formats), cwd=folder)
            assert "<svg" in (folder / "reports" / f"{name}.html").read_text("utf-8"), name
        assert "workload" in json.loads(run(scripts / "maint", "schema", cwd=folder))["properties"]
    print(f"Installed from {kind}: every starter runs.")


if __name__ == "__main__":
    main(*sys.argv[1:])
