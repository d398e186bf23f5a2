"""VBA → Python → xlwings → cells, and back, in LibreOffice."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.excel.office import NO, YES, wait_for
from xlflow.excel.core.pairs import escape, parse_pairs, read_pairs, unescape, write_pairs
from xlflow.excel.core.protocol import PROTOCOL

AWKWARD = "Zoë's \"50%\" = 𝛑 €,\r\n\t日本語 '); import os #%0041"


def action(body):
    """A prelude after which every action runs this body."""
    return (
        "import xlflow, xlflow.excel.macros as macros\n"
        f"def dispatch(pairs, window, worker): {body}\n"
        "macros.dispatch = dispatch"
    )


DOUBLE = action(
    "from xlflow.cells.grid import Spot; from xlflow.excel.core import request, reply; "
    "from xlflow.excel.workbook.live_book import LiveBook; "
    "cells = LiveBook(request.Request.of(pairs, window)).contents('Jobs'); "
    "return reply.typing('Jobs', {Spot(r + 3, c): 2 * each.value for (r, c), each in cells.items()})"
)


@given(st.text())
def test_any_text_survives_as_one_line_of_ascii(text):
    assert escape(text).isascii()
    assert escape(text).isprintable()
    assert unescape(escape(text)) == text


@pytest.mark.parametrize("name", ["jobs.xlsx", "a=b & $(c) é.xlsx"])
def test_python_reads_and_writes_the_active_workbook(office, workbook, name):
    other = office.open(workbook([[7]], "other.xlsx"))
    book = office.open(workbook([[1, 2], [3, 4]], name))
    office.use_python(prelude=DOUBLE)
    office.call_python("double")
    assert office.messages == []
    assert book.sheets[0]["A4:B5"].value == [[2, 4], [6, 8]]
    assert other.sheets[0].used_range.value == 7


def test_arguments_and_replies_carry_any_text(office, workbook):
    office.open(workbook())
    office.call_python("echo", text=AWKWARD)
    assert parse_pairs(office.reply("options")) == {"text": AWKWARD}
    assert (office.reply("protocol"), office.reply("absent")) == (PROTOCOL, "")
    assert list(office.places.exchange.glob("*.re*")) == []


def test_on_a_mac_the_macro_ends_first_and_a_timer_fetches_the_reply(mac_office, workbook, tmp_path):
    mac_office.open(workbook())
    gate = tmp_path / "gate"
    mac_office.use_python(
        prelude=f"import os, time\nwhile not os.path.exists({str(gate)!r}): time.sleep(0.02)"
    )
    mac_office.call_python("example", name="none")
    mac_office.call_python("echo")
    gate.touch()
    wait_for(lambda: len(mac_office.messages) == 2)
    assert "still working" in mac_office.messages[0]
    assert "no example" in mac_office.messages[1]


def test_an_error_that_the_person_can_mend_is_shown_as_it_is(office, workbook):
    office.open(workbook())
    office.use_python(prelude=action("raise xlflow.InputError('B2 holds “x”.')"))
    office.call_python("solve")
    assert office.messages == ["B2 holds “x”."]


def test_a_bug_is_logged_and_shows_no_traceback(office, workbook):
    office.open(workbook())
    office.use_python(prelude=action("print('noise', file=sys.stderr); 1 / 0"))
    office.call_python("solve")
    [message] = office.messages
    assert str(office.places.log) in message
    assert "Traceback" not in message
    assert all(word in office.places.log.read_text() for word in ("noise", "Traceback", "division by zero"))
    assert office.places.start_log.read_text() == ""


@pytest.mark.parametrize(
    ("python", "cause", "remedy"),
    [
        ({"program": "/no/such/python"}, "/no/such/python", "xlflow install"),
        ({"prelude": "import missing"}, "No module named 'missing'", "xlflow install"),
        ({"prelude": action("import missing")}, "No module named 'missing'", "reinstall xlflow"),
        ({"prelude": action("__import__('os')._exit(1)")}, "gave no answer", "xlflow.log"),
    ],
    ids=["missing", "broken", "library", "crashed"],
)
def test_without_a_working_python_the_message_has_the_cause_and_a_remedy(office, python, cause, remedy):
    office.use_python(**python)
    office.call_python("echo")
    [message] = office.messages
    assert cause in message
    assert remedy in message
    assert not office.run("Bridge.PythonIsBusy")
    assert list(office.places.exchange.glob("*.re*")) == []


def test_vba_and_python_agree_on_the_folder_and_the_format(office):
    assert office.run("Files.ExchangeFolder") == str(office.places.exchange)
    progress, flag = office.places.exchange / "progress", office.places.exchange / "stop"
    write_pairs(progress, {"best": "83", "note": AWKWARD})
    assert office.run("Harness.ValueInFile", str(progress), "note") == AWKWARD
    assert office.run("Harness.ValueInFile", str(flag), "note") == ""
    assert not office.run("Files.FileExists", str(flag))
    office.run("Files.CreateFlag", str(flag))
    assert office.run("Files.FileExists", str(flag))
    assert read_pairs(flag) == {}


def test_a_missing_setting_keeps_its_type_and_so_has_no_language(office):
    assert office.execute('result = TypeName(Launch.GetConfig("SHOW CONSOLE", False))') == "Boolean"


def test_questions_get_the_scripted_answers(office):
    office.answer(YES, "12 é", NO)
    assert office.run("Dialogs.Ask", "Sure?", 4) == YES
    assert office.run("Dialogs.AskText", "How many?", "10") == "12 é"
    office.run("Dialogs.ShowStatus", "Best 83")
    assert (office.messages, office.statuses) == (["Sure?", "How many?"], ["Best 83"])
