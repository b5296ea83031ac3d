"""TOML text to tables, with the usual slips of hand-written TOML called by their names.

A slip that is understood is mended in memory, so that the faults behind it are found in the same run.
The case is refused all the same.
"""

import operator
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from maintcli.case.lines import tokens
from maintcli.errors import Fault, InputError, refusal

MOST_SLIPS = 50
_END = r"(?=\s*(?:[,}#]|$))"
_KEY = r"(?P<key>[\w-]+)\s*=\s*"


@dataclass(frozen=True)
class _Slip:
    pattern: str
    cause: str
    mend: Callable[[str], str]
    cure: str = "Write {mended}."


def _with_point(number: str) -> str:
    digits = re.sub(r"\s", "", number)
    if ("." in digits and digits.rfind(".") > digits.rfind(",")) or digits.count(",") > 1:
        return digits.replace(",", "")
    return digits.replace(".", "").replace(",", ".")


_SLIPS = (
    _Slip(
        r"(?P<typed>[“”„‘’][^“”„‘’\"]*[“”‘’\"])",
        "{typed} has the curly quotes of a word processor.",
        lambda typed: f'"{typed[1:-1]}"',
    ),
    _Slip(
        rf"{_KEY}(?P<typed>[-+]?[1-9]\d{{0,2}},\d{{3}}){_END}",
        "{typed} has a decimal comma or a thousands mark.",
        _with_point,
        "Write {mended} for a decimal number, or leave the comma out for thousands.",
    ),
    _Slip(
        rf"{_KEY}(?P<typed>[-+]?\d[\d.\s]*(?:,\d+)+(?:\.\d+)?(?:[eE][-+]?\d+)?)",
        "{typed} has a decimal comma or thousands marks.",
        _with_point,
    ),
    _Slip(
        rf"{_KEY}(?P<typed>\d{{1,3}}(?:\s\d{{3}})+(?:\.\d+)?){_END}",
        "{typed} has a space between the thousands.",
        _with_point,
    ),
    _Slip(
        rf"{_KEY}(?P<typed>\d{{1,3}}(?:\.\d{{3}}){{2,}}){_END}",
        "{typed} has points between the thousands.",
        lambda typed: typed.replace(".", ""),
    ),
    _Slip(
        rf"{_KEY}(?P<typed>\d+(?:\.\d+)?\s*/\s*[1-9]\d*(?:\.\d+)?){_END}",
        "{typed} is a calculation, and a case holds only numbers.",
        lambda typed: f"{operator.truediv(*map(float, typed.split('/'))):.10g}",
    ),
    _Slip(rf"{_KEY}(?P<typed>True|False|TRUE|FALSE){_END}", "{typed} must be in small letters.", str.lower),
    _Slip(rf"{_KEY}(?P<typed>\.\d+){_END}", "{typed} needs a digit before the point.", lambda t: f"0{t}"),
    _Slip(
        rf"{_KEY}(?P<typed>(?!true\b|false\b|nan\b|inf\b)[^\W\d][\w .-]*?|[\d.]+\s*(?:%|[^\W\d_]+)){_END}",
        "{typed} is text, and text needs quotes.",
        lambda typed: f'"{typed}"',
    ),
)
_CURES = {
    "Cannot overwrite": "This key is given twice: keep one.",
    "Cannot declare": "This table is given twice: join the two, or rename one.",
    "Duplicate inline": "This key is given twice: keep one.",
    "Unclosed array": "Look for a missing comma or ] here or on the line before.",
    "Unclosed inline": "Look for a missing comma or }. All of a { ... } stands on one line.",
    "Illegal character": "Look for a missing closing quote.",
    "Unterminated": "Look for a missing closing quote.",
    "Unescaped": "Put text that has a backslash in single quotes.",
    "Expected '='": "Write key = value. A key with spaces or accents needs quotes; a comment begins with #.",
    "Expected ']'": 'A table begins with [name] or [name."with spaces or accents"].',
    "Invalid initial": "All of a { ... } stands on one line, with no comma after its last value.",
}


@dataclass
class Parsed:
    """`text` is the text as mended; its lines are those of the file."""

    text: str
    tables: dict[str, Any] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


def parse(text: str) -> Parsed:
    parsed = Parsed(re.sub(r"\r\n?", "\n", text))
    _mend_windows_paths(parsed)
    while True:
        try:
            parsed.tables = tomllib.loads(parsed.text)
            return parsed
        except tomllib.TOMLDecodeError as error:
            cause, line, column = _position(error, parsed.text)
        except (RecursionError, ValueError):
            raise refusal("A value is nested too deeply or is far too long.", "Simplify it.") from None
        if len(parsed.faults) >= MOST_SLIPS:
            raise InputError(*parsed.faults)
        if not _mend_slip(parsed, line, column):
            raise InputError(*parsed.faults, _unexplained(parsed.text, cause, line))


def doubtful_commas(text: str) -> list[str]:
    """[1,5, 10] is valid TOML for three numbers, but was probably meant as two."""
    if not re.search(r"\d,\d", text):
        return []
    bare = list(tokens(text))
    doubts = {}
    for token in (token for token in bare if token.text == "["):
        inside = re.compile(r"\[([-\d\s,]*)\]").match(text, token.start)
        pair = inside and re.search(r"\d,\s+\d", inside[1]) and re.search(r"(\d+),(\d+)", inside[1])
        if pair:
            doubts[token.line] = (
                f"Line {token.line}: {pair[0]} was read as two numbers, {pair[1]} and {pair[2]}. "
                f"If that is a decimal comma, write {pair[1]}.{pair[2]}."
            )
    return list(doubts.values())


def doubtful_points(text: str) -> list[str]:
    """Few would write four and a half as 4.500, and in much of Europe that is four and a half thousand."""
    pattern = re.compile(r"(?<![\w.])([1-9]\d{0,2}\.\d\d0)(?![\w.%])")
    doubts = {
        token.line: f"Line {token.line}: {match[1]} was read as {float(match[1]):g}. "
        f"If the point marks thousands, write {match[1].replace('.', '')}."
        for token in (tokens(text) if pattern.search(text) else ())
        if (match := pattern.match(token.text.strip("\"'")))
    }
    return list(doubts.values())[:MOST_SLIPS]


def _mend_windows_paths(parsed: Parsed) -> None:
    """Before parsing, since "C:\\new\\table.csv" is valid TOML: it holds a line break and a tab."""
    if "\\" not in parsed.text:
        return
    lines = parsed.text.split("\n")
    for token in tokens(parsed.text):
        inside = token.text[1:-1]
        is_path = re.match(r"[A-Za-z]:\\|\.{1,2}\\", inside) or re.search(r"\.[A-Za-z]{3,4}$", inside)
        is_basic = token.text[0] == '"' and not token.text.startswith('"""')
        if is_basic and is_path and re.search(r"\\(?!u[0-9a-fA-F]{4}|\")", inside.replace("\\\\", "")):
            forward = token.text.replace("\\", "/")
            cause = f"{token.text} is a Windows path in double quotes, where a backslash starts an escape code."
            parsed.faults.append(Fault(cause, f"Use single quotes, '{inside}', or {forward}.", line=token.line))
            lines[token.line - 1] = lines[token.line - 1].replace(token.text, forward, 1)
    parsed.text = "\n".join(lines)


def _position(error: tomllib.TOMLDecodeError, text: str) -> tuple[str, int, int]:
    if match := re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error), re.DOTALL):
        return match[1], int(match[2]), int(match[3]) - 1
    last = text.rstrip().split("\n")
    return str(error).replace(" (at end of document)", " at the end of the file"), len(last), len(last[-1])


def _mend_slip(parsed: Parsed, line: int, column: int) -> bool:
    lines = parsed.text.split("\n")
    source = lines[line - 1]
    for slip in _SLIPS:
        for match in re.finditer(slip.pattern, source):
            start, end = match.span("typed")
            if start <= column <= end + 1:
                typed, key = match["typed"], match.groupdict().get("key")
                mended = slip.mend(typed)
                cause, cure = slip.cause.format(typed=typed), slip.cure.format(mended=mended)
                parsed.faults.append(Fault(cause, cure, (key,) if key else (), line=line))
                lines[line - 1] = source[:start] + mended + source[end:]
                parsed.text = "\n".join(lines)
                return True
    return False


def _unexplained(text: str, cause: str, line: int) -> Fault:
    source = text.split("\n")[line - 1].strip()
    cure = next((cure for start, cure in _CURES.items() if cause.startswith(start)), None)
    if re.search(r'"[^"]*\\', source):
        cure = "In double quotes a backslash starts an escape code: put a Windows path in single quotes."
    elif "\N{NO-BREAK SPACE}" in source:
        cure = "The line holds a no-break space, as pasted text often does: type its spaces again."
    cure = cure or "Write key = value, with text in straight quotes and decimals with a point."
    shown = source if len(source) <= 100 else f"{source[:97]}..."
    return Fault(f"This is not valid TOML ({cause[0].lower()}{cause[1:]}): {shown}", cure, line=line)
