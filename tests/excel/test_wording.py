"""A message names an option in the words of the front end that shows it."""

import pytest

from tests.excel.clicks import settle
from xlflow.cli.flags import as_flag
from xlflow.excel.core.reply import MOST_LETTERS, fit_dialogs
from xlflow.excel.core.wording import in_excel
from xlflow.shop.core.options import Option, as_argument


@pytest.mark.parametrize(
    ("option", "python", "command_line", "excel"),
    [
        (Option("ignore", "Kg"), 'ignore="Kg"', "--ignore Kg", "the ribbon's box Leave out"),
        (
            Option("roles", {"D": "due"}),
            "roles={'D': 'due'}",
            '--role "D=due"',
            "D=due in the ribbon's box Columns",
        ),
        (Option("new"), "the command `xlflow new`", "`xlflow new`", "the button New"),
        (Option("sizes"), "the argument sizes", "--sizes", 'the xlflow command\'s option "sizes"'),
    ],
)
def test_each_front_end_has_its_own_words(option, python, command_line, excel):
    assert (as_argument(option), as_flag(option), in_excel(option)) == (python, command_line, excel)


def test_only_the_text_of_a_dialog_is_cut():
    long = "x" * 2 * MOST_LETTERS
    reply = fit_dialogs({"error": long, "links": long})
    assert (len(reply["error"]), reply["links"]) == (MOST_LETTERS, long)


def test_the_bridge_speaks_of_the_ribbon(excel, workbook):
    excel.open(workbook([["Only a title"]]))
    excel.click("solve")
    assert "the button new" in excel.dialogs[0][1].lower()


def test_the_worker_speaks_of_the_macro(office, workbook):
    office.open(workbook([["Job", "Saw", "Drill"], ["A", 3, 1], ["B", 1, 4]]))
    office.run("Macros.XlflowTradeoff", "makespan, flowtime", "heavy")
    settle(office)
    assert office.messages[0].startswith("the macro's argument weights is")
