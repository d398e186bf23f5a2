"""The operations as CSV, for other programs and for spreadsheets alike."""

import codecs
import csv
import io
import re
from pathlib import Path

from xlflow.shop.core.wording import figure
from xlflow.shop.schedule import DatedOperation, Schedule

_HEADINGS = ("position", "job", "machine", "setup", "start", "end", "slack")
_DATED = ("starts_at", "ends_at")
#: Where a spreadsheet could see a formula begin. In some countries it starts a cell at each semicolon.
_BEFORE_A_FORMULA = re.compile(r'(?:^|[;\t\r\n])(?=[\s"]*[-=+@＝＋－＠])')


def operations_csv(schedule: Schedule) -> bytes:
    """A row for each operation, in UTF-8 with the byte order mark that Excel needs."""
    table, scale = schedule.timetable, schedule.problem.ticks.per_time
    is_dated = schedule.problem.calendar is not None
    text = io.StringIO()
    rows = csv.writer(text)
    rows.writerow([*_HEADINGS, *(_DATED if is_dated else ())])
    position = {job: place for place, job in enumerate(schedule.sequence, 1)}
    for operation, setup, slack in zip(
        schedule.operations, table.setup.tolist(), schedule.slack.tolist(), strict=True
    ):
        numbers = map(figure, (setup / scale, operation.start, operation.end, slack / scale))
        moments = [operation.starts_at, operation.ends_at] if isinstance(operation, DatedOperation) else []
        names = map(_as_text, (operation.job, operation.machine))
        rows.writerow([position[operation.job], *names, *numbers, *map(str, moments)])
    return codecs.BOM_UTF8 + text.getvalue().encode()


def is_as_written(path: Path) -> bool:
    """Whether the file has just our columns. A person who works in it adds others, or saves it otherwise."""
    with path.open(encoding="utf-8", errors="replace") as file:
        header = file.readline(200).rstrip("\n")
    return header in ("\ufeff" + ",".join(names) for names in (_HEADINGS, (*_HEADINGS, *_DATED)))


def _as_text(name: str) -> str:
    return _BEFORE_A_FORMULA.sub(r"\g<0>'", name)
