"""Where things stand in a TOML text: tomllib keeps no positions."""

import re
import tomllib
from collections.abc import Iterator
from typing import NamedTuple

from maintcli.errors import Key

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
      | (?P<string>"{3}(?:\\.|[^\\])*?"{3,5} | '{3}.*?'{3,5} | "(?:\\[^\n]|[^"\\\n])*" | '[^'\n]*')
      | (?P<mark>[\[\]{}=,\n])
      | (?P<word>[^\s\[\]{}=,\#"']+)""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    start: int


def tokens(text: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        if match.lastgroup != "comment":
            yield Token(match.lastgroup or "", match[0], line, match.start())
        line += match[0].count("\n")


class KeyLines:
    """The line of every key and list item of a valid TOML text."""

    def __init__(self, text: str) -> None:
        self._lines: dict[Key, int] = {}
        self._table_counts: dict[Key, int] = {}
        self._ahead = [Token("mark", "\n", 0, 0), *reversed(list(tokens(text)))]
        table: Key = ()
        while self._ahead:
            if self._ahead[-1].text == "\n":
                self._ahead.pop()
            elif self._ahead[-1].text == "[":
                table = self._header()
            else:
                self._pair(table)

    def line(self, key: Key) -> int | None:
        """The line of the key or, if it is absent, of the nearest table around it."""
        return next((self._lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in self._lines), None)

    def _header(self) -> Key:
        line = self._ahead.pop().line
        repeats = self._ahead[-1].text == "["
        if repeats:
            self._ahead.pop()
        *parents, last = self._names("]")
        key: Key = ()
        for name in parents:
            key = (*key, name)
            if key in self._table_counts:
                key = (*key, self._table_counts[key] - 1)
        key = (*key, last)
        if repeats:
            self._ahead.pop()
            self._table_counts[key] = self._table_counts.get(key, 0) + 1
            key = (*key, self._table_counts[key] - 1)
        self._note(key, line)
        return key

    def _names(self, end: str) -> list[str]:
        source = ""
        while (token := self._ahead.pop()).text != end:
            source += token.text
        names, table = [], tomllib.loads(f"{source} = 0")
        while table:
            name, table = table.popitem()
            names.append(name)
        return names

    def _pair(self, table: Key) -> None:
        line = self._ahead[-1].line
        key = (*table, *self._names("="))
        self._note(key, line)
        self._value(key)

    def _value(self, key: Key) -> None:
        opening = self._ahead.pop().text
        closing = {"[": "]", "{": "}"}.get(opening)
        if closing is None:
            while self._ahead[-1].kind == "word":  # the clock time after a date
                self._ahead.pop()
            return
        position = 0
        while (token := self._ahead[-1]).text != closing:
            if token.text in (",", "\n"):
                self._ahead.pop()
            elif opening == "{":
                self._pair(key)
            else:
                self._note((*key, position), token.line)
                self._value((*key, position))
                position += 1
        self._ahead.pop()

    def _note(self, key: Key, line: int) -> None:
        for length in range(1, len(key) + 1):
            self._lines.setdefault(key[:length], line)
