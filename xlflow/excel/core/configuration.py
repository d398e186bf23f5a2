"""The person's own settings, in xlwings' format with our escapes. vba/Launch.bas reads them."""

import re
from pathlib import Path

from xlflow.excel.core.pairs import escape, unescape
from xlflow.excel.core.places import Places

_SETTING = re.compile(r'^"([^"]*)","([^"]*)"$', re.MULTILINE)


def _interpreter_key(places: Places) -> str:
    return "INTERPRETER_MAC" if places.mac else "INTERPRETER_WIN"


def configuration(places: Places, python: Path) -> bytes:
    """The content of a configuration file that has the add-in start this Python."""
    return f'"{_interpreter_key(places)}","{escape(str(python))}"\r\n'.encode("ascii")


def configured_python(places: Places) -> Path | None:
    try:
        text = places.configuration.read_text("ascii", errors="replace")
    except OSError:
        return None
    python = {key.upper(): value for key, value in _SETTING.findall(text)}.get(_interpreter_key(places))
    return Path(unescape(python)) if python else None
