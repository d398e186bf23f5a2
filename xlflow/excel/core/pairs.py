"""The key=value files that VBA and Python pass to each other. vba/Files.bas is the other half.

VBA reads text in a code page that depends on the computer. So the files are ASCII: any other character,
and any that has a meaning in the file, is written as "%" and four hex digits for each of its UTF-16 units.
"""

import re
import time
from collections.abc import Mapping
from pathlib import Path

_NEEDS_ESCAPE = re.compile(r'[^ -~]|[%="]')
_ESCAPES = re.compile(r"(?:%[0-9A-F]{4})+")
_REPLACE_ATTEMPTS = 50


def escape(text: str) -> str:
    def units(match: re.Match[str]) -> str:
        return "%" + match[0].encode("utf-16-be", "surrogatepass").hex("%", 2).upper()

    return _NEEDS_ESCAPE.sub(units, text)


def unescape(text: str) -> str:
    def characters(match: re.Match[str]) -> str:
        return bytes.fromhex(match[0].replace("%", "")).decode("utf-16-be", "surrogatepass")

    return _ESCAPES.sub(characters, text)


def parse_pairs(text: str) -> dict[str, str]:
    lines = (line.partition("=") for line in text.splitlines() if line)
    return {unescape(key): unescape(value) for key, _, value in lines}


def read_pairs(path: Path) -> dict[str, str]:
    return parse_pairs(path.read_text("ascii"))


def write_pairs(path: Path, pairs: Mapping[str, str]) -> None:
    """Writes the file atomically, so that a reader never sees half of it."""
    draft = path.with_name(f"{path.name}.part")
    draft.write_bytes("".join(f"{escape(key)}={escape(value)}\n" for key, value in pairs.items()).encode())
    for _ in range(_REPLACE_ATTEMPTS):
        try:
            draft.replace(path)
            return
        except PermissionError:  # Windows cannot replace a file while Excel is reading it
            time.sleep(0.01)
    draft.replace(path)
