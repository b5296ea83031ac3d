"""The Markdown report. Its charts are SVG files in a folder beside it."""

import re
from collections.abc import Iterator, Sequence
from urllib.parse import quote

from maintcli.report import pictures
from maintcli.report.blocks import Block, Charts, Document, Figures, Grid, Heading, Item, Items, Notice, Paragraph
from maintcli.report.layout import lines, printable


def render(document: Document, chart_folder: str) -> tuple[str, dict[str, str]]:
    """The text, and the charts' files by name."""
    files: dict[str, str] = {}
    parts = [f"# {_escape(document.title)}", _list([Item(text, f"{label}:") for label, text in document.about])]
    for section in document.sections:
        parts += [_heading("##", section.title, section.anchor), section.tag and f"Analysis {_escape(section.tag)}"]
        for block in section.blocks:
            for chart in block.charts if isinstance(block, Charts) else ():
                files[file := f"chart-{len(files) + 1}.svg"] = pictures.svg(document, chart)
                parts += [
                    f"#### {_escape(chart.title)}",
                    f"![{_escape(chart.title)}]({quote(chart_folder)}/{file})",
                    _escape(chart.caption),
                ]
            parts += _block(block)
    return "\n\n".join(filter(None, parts)) + "\n", files


def _block(block: Block) -> Iterator[str]:
    match block:
        case Heading():
            yield _heading("###", block.text, block.anchor)
        case Paragraph(style="code"):
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", block.text))])
            yield "\n".join([f"{fence}toml", *lines(block.text), fence])
        case Paragraph():
            yield _escape(block.text)
        case Items():
            yield _list(block.items, block.style == "findings")
        case Notice():
            yield from (_heading("###", block.title, block.anchor), _list(block.items))
        case Figures():
            rows = [
                (_escape(each.label) + _link(each.link, each.source), _escape(f"{each.value} {each.margin}"))
                for each in block.figures
            ]
            yield _table(("Figure", "Value"), (False, block.style != "list"), rows)
        case Grid(table):
            cells = [list(map(_escape, row)) for row in table.rows]
            yield from (
                f"#### {_escape(table.title)}",
                _table(table.headings, table.numeric, cells),
                _escape(table.note),
            )


def _heading(level: str, text: str, anchor: str) -> str:
    heading = f"{level} {_escape(text)}"
    return f'<a id="{anchor}"></a>\n\n{heading}' if anchor else heading


def _link(link: str, source: str) -> str:
    if not link:
        return f" ({_escape(source)})" if source else ""
    return f" ([{_escape(source) or 'evidence'}]({link if link.startswith('./') else f'#{link}'}))"


def _list(items: Sequence[Item], numbered: bool = False) -> str:
    def line(place: int, item: Item) -> str:
        bold = " ".join(filter(None, (item.badge and f"{item.badge}.", item.lead)))
        mark = f"{place}." if numbered else "-"
        lead = f"**{_escape(bold)}** " if bold else ""
        return f"{mark} {lead}{_escape(item.text)}{_link(item.link, item.source)}"

    return "\n".join(line(place, item) for place, item in enumerate(items, 1))


def _table(headings: Sequence[str], numeric: Sequence[bool], rows: Sequence[Sequence[str]]) -> str:
    rule = ["---:" if is_number else "---" for is_number in numeric]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (list(map(_escape, headings)), rule, *rows))


def _escape(text: str) -> str:
    """Entities for HTML's own marks, since not every dialect honours a backslash before them."""
    text = re.sub(r"[\\`*_\[\]|$^~#{}@]|:(?=\S)|(?<=www)\.", r"\\\g<0>", printable(text).strip())
    text = re.sub(r"^(\d*)((?<=\d)[.)]|(?<!\d)[-+](?!\d))(?=\s|-|$)", r"\1\\\2", text) if text != "-" else text
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
