"""Only the command line spells its flags. Below it, a message names an `Option`."""

import ast
import re
from pathlib import Path

import xlflow

PACKAGE = Path(xlflow.__file__).parent
#: The installer tells people which commands to type.
MAY_SPELL_FLAGS = (PACKAGE / "cli", PACKAGE / "bundle", PACKAGE / "excel/setup")


def flags_in(source):
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [
        flag
        for text in texts
        if isinstance(text, str)
        for flag in re.findall(r"(?<![\w-])--[a-z][a-z-]+", text)
    ]


def test_no_text_below_the_command_line_spells_a_flag():
    paths = (path for path in PACKAGE.rglob("*.py") if not any(map(path.is_relative_to, MAY_SPELL_FLAGS)))
    found = {str(path.relative_to(PACKAGE)): flags_in(path.read_text("utf-8")) for path in paths}
    assert {path: flags for path, flags in found.items() if flags} == {}


def test_a_flag_in_a_message_would_be_noticed():
    assert flags_in('"""As --json prints."""\nraise Error(f"For {name}, say --jobs-in.")') == ["--jobs-in"]
