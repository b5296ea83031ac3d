"""The commands that help to write cases and plugins."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from maintcli.cli import exits, options
from maintcli.errors import AnalysisError


def init(
    example: Annotated[str | None, typer.Argument(help="A plugin or an example.", show_default=False)] = None,
    plugin: options.Plugin = None,
) -> None:
    """Write a commented starter case; with no name, list them."""
    from maintcli import examples
    from maintcli.cli import messages
    from maintcli.registry import Registry

    with exits.on_error():
        registry = Registry(plugin or ())
        if example is None:
            messages.table(
                ("Example", "About"),
                [(name, examples.title(path)) for name, path in examples.available(registry).items()],
            )
            messages.say("\nType maint init EXAMPLE to write one into this folder.")
        else:
            case, *records = examples.copy(example, Path(), registry)
            beside = f", with {', '.join(map(str, records))}" if records else ""
            messages.say(f"Wrote {case}{beside}. Edit it, then type: maint run {case} --report html")


def plugins(plugin: options.Plugin = None, disable: options.Disable = None) -> None:
    """List the plugins, and say why one does not load."""
    from maintcli.cli import messages
    from maintcli.plugin import ReportFormat
    from maintcli.registry import Registry

    with exits.on_error():
        registry, rows = Registry(plugin or (), disable or ()), []
    for name in registry.names:
        try:
            offers = registry.offered(name)
            formats = [f"--report {offer.name}: {offer.summary}" for offer in offers if isinstance(offer, ReportFormat)]
            analyses = [] if formats and len(formats) == len(offers) else [registry.analysis(name).summary]
            summary = " ".join([*analyses, *formats])
        except AnalysisError as error:
            summary = "Switched off." if name in registry.disabled else f"NOT USABLE. {error}"
        rows.append((name, registry.origin(name), summary))
    messages.table(("Plugin", "From", "Answers"), rows)
    for warning in registry.warnings:
        messages.warning(warning)


def new_plugin(
    name: Annotated[str, typer.Argument(help="The name of its tables, such as workload.", show_default=False)],
) -> None:
    """Write a working plugin package into a new folder."""
    from maintcli import scaffold
    from maintcli.cli import messages

    with exits.on_error():
        folder = scaffold.write(name, Path())
    messages.say(f"Wrote {folder}. Install it beside maint, and try it:\n")
    messages.say(f"  pip install --editable ./{folder}\n  maint init {name}\n  maint run {name}.toml")


def schema(plugin: options.Plugin = None) -> None:
    """Print the JSON Schema of the case file, for editors."""
    from maintcli.registry import Registry
    from maintcli.report import to_json
    from maintcli.schema import of_case

    with exits.on_error():
        sys.stdout.write(to_json.dumps(of_case(Registry(plugin or ()))))
