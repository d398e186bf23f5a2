"""Decodes a text file, and guesses its encoding if need be."""

import codecs
import re
import unicodedata
from contextlib import suppress

from xlflow.cells.vocabulary import words_as_written
from xlflow.shop.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: What Windows, DOS and old Macs save in for our languages, the most common first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1258", "gb18030", "cp932", "cp950"),
    *("iso8859-2", "koi8-r", "euc-jp", "cp949", "mac-roman", "cp850", "cp852", "cp866"),
)
_SAMPLE = 50_000
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
_WORDS = re.compile(r"[^\W\d_]+")


def decode(name: str, content: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, and a warning if its encoding had to be guessed."""
    text = _try(content, _unicode_encoding(content))
    warnings: tuple[str, ...] = ()
    if text is None and _is_mostly_utf8(content):
        text = content.decode("utf-8-sig", "replace")
        warnings = (f"{name} has bytes that are not UTF-8. They show as \ufffd.",)
    elif text is None and (encoding := _by_vocabulary(content) or _by_statistics(content)):
        text = _try(content, encoding)
        text = text and unicodedata.normalize("NFC", text)
        warnings = (
            f"{name} is not UTF-8 and was read as {encoding}. If names look wrong, save it as CSV UTF-8.",
        )
    if text is None or _CONTROLS.search(text.rstrip("\0")):
        raise InputError(f"{name} is neither a workbook nor text. Save the table as .xlsx or .csv.")
    return text.rstrip("\x1a\0"), warnings


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each digit and separator.
    even, odd = content[:_SAMPLE:2].count(0), content[1:_SAMPLE:2].count(0)
    if 8 * abs(even - odd) > len(content[:_SAMPLE]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def _is_mostly_utf8(content: bytes) -> bool:
    """Whether the bytes are UTF-8 with a few strays.

    Text in a code page makes valid sequences only now and then.
    """
    text = _sample(content).decode("utf-8", "replace")
    strays = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - strays > 2 * strays > 0


def _by_vocabulary(content: bytes) -> str | None:
    """The code page that turns most bytes into words that we know. A table is too short for statistics."""

    def known(encoding: str) -> int:
        text = unicodedata.normalize("NFC", _try(_sample(content), encoding) or "")
        words = {word for word in _WORDS.findall(text) if len(word) > 1 and not word.isascii()}
        return sum(word.lower() in words_as_written() for word in words)

    best = max(_CODE_PAGES, key=known)
    return best if known(best) else None


def _by_statistics(content: bytes) -> str | None:
    """The likeliest code page by the frequency of its letters.

    A stray accent fits many code pages, of which the Western one is by far the most common.
    """
    sample = _sample(content)
    if not re.search(rb"[\x80-\xff]{3}", sample) and _try(content, "cp1252"):
        return "cp1252"

    from charset_normalizer import from_bytes

    foreign = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][^\x00-\x3f]*", sample))
    guess = from_bytes(foreign, cp_isolation=list(_CODE_PAGES)).best()
    return guess.encoding if guess else "cp1252"


def _sample(content: bytes) -> bytes:
    """The first lines, whole, so that no character is cut in two."""
    return content if len(content) <= _SAMPLE else content[:_SAMPLE].rpartition(b"\n")[0]


def _try(content: bytes, encoding: str) -> str | None:
    with suppress(UnicodeDecodeError):
        return content.decode(encoding)
    return None
