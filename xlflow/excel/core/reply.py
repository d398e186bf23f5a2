"""What a reply can tell vba/Session.bas to do.

| key | |
|---|---|
| job | Follow this worker, and then ask for "collect". |
| question, yes-or-no | Ask this, and send the action again with one more answer. |
| open | Open this file by itself. |
| copy, sheets, links | Copy these sheets of this file in, and link these ranges of the first. |
| sheet, cell | Go there. |
| error, message | Say this. |
| next | Then ask for this action. |
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlflow.reading.core.faults import CellError

Reply = dict[str, str]

#: About what a dialog of Excel shows.
MOST_LETTERS = 1000


def for_dialog(text: str) -> str:
    """Within a dialog's length, and with the ribbon's words for the command line's flags."""
    for flag, control in _CONTROLS.items():
        text = text.replace(flag, control)
    return text if len(text) <= MOST_LETTERS else f"{text[: MOST_LETTERS - 1]}…"


def for_cells(error: "CellError") -> Reply:
    """Says what is wrong, and goes to the first bad cell."""
    first = error.faults[0]
    return {"error": for_dialog(str(error)), "sheet": first.sheet, "cell": str(first.spot)}


_CONTROLS = {
    "`xlflow new`": "The button New",
    "in --machines": "in the ribbon's box Machines",
    "--machines": "the ribbon's box Machines",
    "--ignore": "the ribbon's box Leave out",
    "give a --range": "select the whole table",
    "give the table's --range": "select the table",
    "say --jobs-in": 'head the job names "Job"',
}
