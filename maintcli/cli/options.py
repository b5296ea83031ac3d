"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated

import typer

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file, in TOML.", show_default=False)]
Only = Annotated[
    list[str] | None,
    typer.Option("--only", metavar="ID", help="Take only this analysis (PLUGIN.NAME) or plugin. May be repeated."),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value of the case for this run. May be repeated."),
]
Seed = Annotated[int | None, typer.Option(min=0, metavar="N", help="The seed, instead of the case's.")]
Report = Annotated[
    list[str] | None,
    typer.Option("--report", metavar="FORMAT", help="Write a report: html, md, json, pdf or xlsx. May be repeated."),
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for reports.")]
Template = Annotated[
    Path | None, typer.Option(metavar="DIR", help="A folder with a site's logo, colours or templates.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the JSON result instead of tables.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 unless every requirement is met.")]
Jobs = Annotated[int | None, typer.Option(min=1, max=1024, metavar="N", help="Cores to use; by default all.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Compute on this Dask cluster.")]
Plugin = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="Load a plugin from this Python file. May be repeated."),
]
Disable = Annotated[
    list[str] | None,
    typer.Option("--disable", metavar="NAME", help="Switch off a plugin or a package of plugins. May be repeated."),
]
Debug = Annotated[bool, typer.Option("--debug", help="Show the traceback of an error in a plugin or in maint.")]
