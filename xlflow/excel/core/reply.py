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


def fit_dialogs(reply: Reply) -> Reply:
    """The reply, with each text that goes into a dialog cut to a dialog's length."""
    too_long = (key for key in ("question", "error", "message") if len(reply.get(key, "")) > MOST_LETTERS)
    return reply | {key: f"{reply[key][: MOST_LETTERS - 1]}…" for key in too_long}


def for_cells(error: "CellError") -> Reply:
    """Says what is wrong, and goes to the first bad cell."""
    first = error.faults[0]
    return {"error": str(error), "sheet": first.sheet, "cell": str(first.spot)}
