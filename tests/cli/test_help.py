"""The help lists what the tables hold."""

import re

import pytest

from xlflow.classroom.topics import TOPICS
from xlflow.cli.app import COMMANDS
from xlflow.methods.table import METHODS
from xlflow.methods.testbeds import TESTBEDS
from xlflow.sheets.layouts import LAYOUTS
from xlflow.shop.flows import FLOWS
from xlflow.shop.objectives import OBJECTIVES
from xlflow.studies.papers import PAPERS

NAMES = {
    "solve": [*OBJECTIVES, *METHODS, *FLOWS, *LAYOUTS],
    "new": [*FLOWS, *LAYOUTS, *TESTBEDS],
    "exercise": TOPICS,
    "study": PAPERS,
}


@pytest.mark.parametrize("command", [each.__name__ for each in COMMANDS])
def test_the_help_names_every_choice(xlflow, command):
    text = xlflow(command, "--help").out
    assert f"xlflow {command}" in text
    assert "{" not in text
    assert set(NAMES.get(command, ())) <= set(re.findall(r"[\w-]+", text))
