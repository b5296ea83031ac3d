"""When two labels are the same."""

import datetime
import re
import unicodedata

_WHOLE = re.compile(r"([-+]?\d+)[.,]0+|[-+]?\d(?:\.\d+)?[eE]\+\d\d?")
_INVISIBLE = dict.fromkeys((0x200B, 0xFEFF, 0xAD))


def tidy(cell: object) -> str:
    """A cell as a label: no stray spaces, and 2.0 is 2."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    text = " ".join(unicodedata.normalize("NFC", str(cell)).translate(_INVISIBLE).split())
    if whole := _WHOLE.fullmatch(text):
        return whole[1] or (tidy(float(text)) if float(text).is_integer() else text)
    return text


def label_key(label: object) -> str:
    """Equal for labels that differ only in case, spaces or how a whole number is written."""
    return tidy(unicodedata.normalize("NFKC", tidy(label))).casefold()


def natural(label: str) -> list[tuple[int, str]]:
    """A sort key with V2 before V10."""
    return [(len(part.lstrip("0")), part) if part.isdecimal() else (99, part) for part in re.findall(r"\d+|\D+", label)]
