"""The section of each analysis, and that on the run itself."""

import re
from collections.abc import Iterator, Sequence

from maintcli.report import layout
from maintcli.report.blocks import (
    Block,
    Charts,
    Figure,
    Figures,
    Grid,
    Heading,
    Item,
    Items,
    Notice,
    Paragraph,
    Section,
    listed,
)
from maintcli.results import Column, Input, Result, Run, Source, Table

MOST_CASE_LETTERS = 100_000
GLOSSARY = {
    "95 % interval": (
        "±|95 %",
        "The range that chance in the records, or in a simulation, leaves open; ± gives half its width. It does not "
        "cover a wrong model or wrong input.",
    ),
    "Action limit": (
        "action limit",
        "The reading at which to stop. The guard band is its distance from the true limit.",
    ),
    "AICc": ("AICc", "A score of fit that charges for each parameter. Lower is better."),
    "Availability": ("[Aa]vailability", "The share of time in which the system works, with repair."),
    "B10": ("B10", "The age by which one unit in ten has failed."),
    "Cut set": ("[Cc]ut set", "Units whose joint failure stops the system."),
    "Elasticity": ("[Ee]lasticit", "By how many per cent a figure changes if an input rises by 1 %."),
    "Exponential": ("xponential", "Of a time: one that is as likely to end now however long it has lasted."),
    "p": (
        r"\(p\)|, p\b|'p'",
        "How often chance alone would give so large a difference. Below 0.05 it is taken as real.",
    ),
    "Reliability": ("[Rr]eliability", "The chance of working throughout a given time, without repair."),
    "Run to failure": ("[Rr]un(ning)? to failure", "Repairing only what has failed, with no planned work."),
    "Seed": ("", "The number that fixes all random draws, so that a run can be repeated."),
    "SHA-256": ("", "A fingerprint of a file. Any change to the file gives another."),
    "Weibull shape": ("[Ww]eibull", "Above 1 a unit wears out; at 1 it fails at random; below 1 it fails early."),
}


def of_analysis(name: str, result: Result, place: str) -> Section:
    return Section(result.title, place, [*_answers(result, place), *_support(result, place)], name)


def _answers(result: Result, place: str) -> Iterator[Block]:
    if result.error is not None:
        yield Notice("This analysis failed", [Item(result.error)], failed=True)
    yield from (Grid(layout.shown(table)) for table in layout.tables(result, lead=True))
    headlines, others = (
        [Figure(m.label, *layout.with_margin(m)) for m in layout.metrics(result) if m.headline == side]
        for side in (True, False)
    )
    if headlines:
        yield Figures(headlines, "cards")
    if result.findings:
        yield Heading("Findings", f"{place}-findings")
        yield Items([Item(finding.text) for finding in result.findings], "findings")
    if result.warnings:
        yield Notice("Be careful", [Item(text) for text in result.warnings], anchor=f"{place}-warnings")
    if others:
        yield from (Heading("More figures" if headlines else "Figures"), Figures(others, "pairs"))
    if result.charts:
        yield from (Heading("Charts", f"{place}-charts"), Charts(result.charts))
    if tables := layout.tables(result):
        yield Heading("Tables", f"{place}-tables")
        yield from (Grid(layout.shown(table)) for table in tables)


def _support(result: Result, place: str) -> Iterator[Block]:
    if result.checks:
        marks = [
            Item(c.detail, f"{c.name}.", "Passed" if c.passed else "Failed", "good" if c.passed else "bad")
            for c in result.checks
        ]
        yield from (Heading("Checks", f"{place}-checks"), Items(marks, "checks"))
    if result.method:
        yield from (Heading("Method", f"{place}-method"), Paragraph(result.method))
    yield from listed(Heading("Assumptions"), result.assumptions)
    if result.inputs:
        yield Heading("Input", f"{place}-input")
        yield Grid(layout.shown(inputs("The keys as understood", result.inputs)))
    yield from _records(result.records)


def inputs(title: str, found: Sequence[Input]) -> Table:
    rows = [{"key": each.key, "value": layout.as_understood(each)} for each in found]
    return Table(title, [Column("key", "Key", style="text"), Column("value", "Value", style="text")], rows)


def _records(sources: Sequence[Source]) -> Iterator[Block]:
    for source in sources:
        yield from listed(Heading(f"Records: {source.file}"), source.notes)


def of_run(run: Run) -> Section:
    source = run.provenance
    blocks: list[Block] = [Notice("Be careful", [Item(text) for text in run.warnings])] if run.warnings else []
    blocks += [
        Paragraph("To check this report, run maint verify on its JSON result. That computes all again, and compares."),
        Figures([Figure(*pair) for pair in origin(run)], "list"),
    ]
    if run.plant:
        blocks += [Heading("The plant", "plant"), Grid(layout.shown(inputs("The plant as understood", run.plant)))]
    blocks += _records(run.records)
    blocks += [Heading("The case file", "case"), Paragraph(source.case_text[:MOST_CASE_LETTERS], "code")]
    if len(source.case_text) > MOST_CASE_LETTERS:
        blocks.append(Paragraph("Only the beginning is shown; the JSON result has all.", "note"))
    return Section("About this run", "origin", blocks)


def origin(run: Run) -> list[tuple[str, str]]:
    source = run.provenance
    return [
        ("Computed", source.created.replace("T", " ").replace("Z", " UTC")),
        ("Program", f"maint {source.maint_version}, on {source.platform}"),
        ("Plugins", ", ".join(f"{name} ({package})" for name, package in source.plugins.items())),
        ("Libraries", ", ".join(f"{name} {version}" for name, version in source.libraries.items())),
        ("Seed", str(run.case["seed"])),
        *(("Changed for this run", override) for override in source.overrides),
        *(("Limited to", only) for only in source.only),
        ("Input that nothing used", ", ".join(source.unused) or ("not looked for" if source.only else "none")),
        (f"SHA-256 of {source.case_file}", source.case_sha256),
        *((f"SHA-256 of {each.file}", each.sha256) for each in (*source.data_files, *source.plugin_files)),
    ]


def glossary(sections: Sequence[Section]) -> Section:
    """The terms that this report uses."""
    text = repr([block for section in sections for block in section.blocks if not isinstance(block, Charts)])
    terms = [Item(meaning, f"{term}.") for term, (pattern, meaning) in GLOSSARY.items() if re.search(pattern, text)]
    return Section("Glossary", "glossary", [Items(terms)])
