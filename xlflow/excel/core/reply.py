"""What a reply can tell vba/Session.bas to do.

| key | |
|---|---|
| resend | Send the request again, with more about the workbook. See `Resend`. |
| job | Follow this worker, and then ask for "collect". |
| question, yes-or-no | Ask this, and send the action again with one more answer. |
| open | Open this file by itself. |
| copy, sheets, links | Copy these sheets of this file in, and link these ranges of the first. |
| cells | Type these values into `sheet`, one by one. |
| answer | If Excel refuses any of that, ask for "collect" from this worker again, with the refusal. |
| sheet, cell | Go there. |
| error, warning, message | Say this. The first two get a warning sign. |
| next | Then ask for this action. |
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from xlflow.cells.grid import Spot
from xlflow.excel.core.facts import Stored, encode
from xlflow.excel.core.pairs import escape

if TYPE_CHECKING:
    from xlflow.reading.core.faults import CellError

Reply = dict[str, str]

#: About what a dialog of Excel shows.
MOST_LETTERS = 1000


def fit_dialogs(reply: Reply) -> Reply:
    """The reply, with each text that goes into a dialog cut to a dialog's length."""
    dialogs = ("question", "error", "warning", "message")
    too_long = (key for key in dialogs if len(reply.get(key, "")) > MOST_LETTERS)
    return reply | {key: f"{reply[key][: MOST_LETTERS - 1]}…" for key in too_long}


def typing(sheet: str, values: Mapping[Spot, Stored | None]) -> Reply:
    """Has VBA type these values in, in this order. Text stays text."""
    lines = (f"{spot}={escape(encode(value))}" for spot, value in values.items())
    return {"sheet": sheet, "cells": "\n".join(lines)}


def for_cells(error: "CellError") -> Reply:
    """Says what is wrong, and goes to the first bad cell."""
    first = error.faults[0]
    return {"error": str(error), "sheet": first.sheet, "cell": str(first.spot)}
