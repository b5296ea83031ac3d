"""Bytes to text, in whatever encoding an editor or a spreadsheet saved them."""

import codecs
import re
from dataclasses import dataclass

from maintcli.errors import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The letters beyond ASCII of each language, with its code page. The first that fits wins.
_ALPHABETS = (
    ("cp1252", "äöüß"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1252", "àâçéèêëîïôùûüœ"),
    ("cp1252", "áéíñóúüçàèìòù"),
    ("cp1252", "áàâãçéêíóôõú"),
    ("cp1252", "åäöæøé"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),
    ("cp1250", "čćđšž"),
    ("cp1250", "ăâîşţ"),
)
_BINARY = re.compile("[\x01-\x08]")
_SIGNS = "€£°µ±×²³§–—‘’‚“”„…«»·\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class Decoded:
    text: str
    guessed: str | None = None


def decode(data: bytes, padded: bool = False) -> Decoded:
    """`guessed` names the code page where the file does not say what it is. A `padded` text may hold a few NULs."""
    declared = next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    try:
        decoded = Decoded(data.decode(declared or "utf-8"))
    except UnicodeDecodeError:
        codec = None if declared else _code_page(data)
        decoded = Decoded(data.decode(codec), codec) if codec else Decoded("\0")
    if padded and decoded.text.count("\0") < len(decoded.text) / 2 and not _BINARY.search(decoded.text[:2000]):
        return Decoded(decoded.text.replace("\0", ""), decoded.guessed)
    if "\0" in decoded.text:
        raise refusal("This is not a text file, or it is damaged.", "Save it as plain text in UTF-8.")
    return decoded


def _bare_utf16(data: bytes) -> str | None:
    head = data[:200]
    for codec, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return codec
    return None


def _code_page(data: bytes) -> str | None:
    """Alphabets come first: on a few accented words charset-normalizer mixes up pages 1250 and 1252."""
    high = bytes(set(data.translate(None, bytes(range(128)))))
    for codec, letters in _ALPHABETS:
        if set(high.decode(codec, "replace")) <= set(letters + letters.upper() + _SIGNS):
            return codec
    from charset_normalizer import from_bytes

    pages = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1257, 932, 949, 950)]
    best = from_bytes(data, cp_isolation=[*pages, "gbk"]).best()
    return best.encoding if best else None
