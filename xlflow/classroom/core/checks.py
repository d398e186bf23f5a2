"""The formulas, in a sheet's hidden rows, that check what a student types. They mirror `entries`."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.classroom.core.entries import TOLERANCE
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet
from xlflow.sheets.core.formulas import (
    ABS,
    COUNTIF_POSITIVE,
    IF,
    IFERROR,
    INDEX,
    INT,
    ISNUMBER,
    SUBSTITUTE,
    SUM,
    Block,
    Cell,
    N,
    Operand,
    Term,
    call,
    first_of,
    join,
    shown,
    term,
)

ALWAYS = Term("TRUE", True)
_RIGHT = styles.GOOD | {"bg_color": "#E3F1E7"}
#: Struck through as well as red, for colour-blind readers.
_WRONG = styles.BAD | {"font_strikeout": True}


def AND(*tests: Term) -> Term:
    return call("AND", all(test.value for test in tests), *tests)


def is_near(left: Term, right: Operand) -> Term:
    return ABS(left - right) < TOLERANCE


def one_if(test: Term) -> Term:
    return IF(test, 1, 0)


def _as_text(entry: Term) -> Term:
    """A typed entry as text, without the line breaks and no-break spaces that come with pasting."""
    text = shown(entry.value).strip()
    return call("TRIM", text, call("CLEAN", text, SUBSTITUTE(entry, "\xa0", " ")))


def as_name(entry: Term) -> Term:
    text = _as_text(entry)
    return IFERROR(call("UPPER", text.value.upper(), text), "?")


def _as_number(entry: Term) -> Term:
    """A typed entry as a number: empty text for an empty box, and "?" for what is no number."""
    text = _as_text(entry)
    number = call("VALUE", 0, text)
    is_whole = join(INT(number), "").equals(text)
    cases = (ISNUMBER(entry), entry), (text.equals(""), ""), (is_whole, number)
    return IFERROR(first_of(*cases, otherwise="?"), "?")


def hidden_grid(sheet: Sheet, contents: Sequence[Sequence[Content]]) -> list[list[Cell]]:
    top = sheet.rows(len(contents))
    return [sheet.put_row(row, 0, line, styles.WORKING) for row, line in enumerate(contents, top)]


def whole(sheet: Sheet, grid: Sequence[Sequence[Cell]]) -> Block:
    return sheet.block(grid[0][0], grid[-1][-1])


def numbers_in(sheet: Sheet, boxes: Block) -> list[list[Cell]]:
    """Copies the boxes' numbers into hidden cells.

    Through INDEX, so that a student who drags a box does not take the reference along.
    """
    rows, columns = (range(1, len(each) + 1) for each in (boxes.area.rows, boxes.area.columns))
    return hidden_grid(sheet, [[_as_number(INDEX(boxes, row, column)) for column in columns] for row in rows])


@dataclass(frozen=True)
class BoxCounts:
    """How many of a question's boxes are right, and how many wrong."""

    right: Cell
    wrong: Cell
    boxes: int

    @property
    def share(self) -> Term:
        return self.right / self.boxes

    def in_words(self, praise: Operand | None = None) -> Term:
        single = self.boxes == 1
        so_far = join(self.right, f" of {self.boxes} right.")
        return first_of(
            (
                self.right.equals(self.boxes),
                praise or ("Right." if single else f"All {self.boxes} are right."),
            ),
            (
                self.wrong > 0,
                "Not right yet." if single else join(so_far, " Those struck through are wrong."),
            ),
            (self.right > 0, so_far),
            otherwise="Not filled in yet.",
        )


def compare(
    sheet: Sheet, boxes: Block, answers: Sequence[Sequence[Term | None]], when: Term = ALWAYS
) -> BoxCounts:
    """Colours each box right or wrong, and counts them. Nothing is judged unless `when` holds."""

    def verdict(entry: Cell, answer: Term) -> Term:
        judged = IF(ISNUMBER(entry), IF(is_near(N(entry), answer), 1, -1), IF(entry.equals(""), 0, -1))
        return judged if when is ALWAYS else IF(when, judged, 0)

    verdicts = hidden_grid(
        sheet,
        [
            [None if answer is None else verdict(entry, answer) for entry, answer in zip(*lines, strict=True)]
            for lines in zip(numbers_in(sheet, boxes), answers, strict=True)
        ],
    )
    sheet.highlight(boxes, (verdicts[0][0] > 0).text, _RIGHT)
    sheet.highlight(boxes, (verdicts[0][0] < 0).text, _WRONG)
    block = whole(sheet, verdicts)
    right = hidden(sheet, COUNTIF_POSITIVE(block))
    count = sum(answer is not None for line in answers for answer in line)
    return BoxCounts(right, hidden(sheet, right - SUM(block)), count)


def hidden(sheet: Sheet, content: Term | float) -> Cell:
    return sheet.put(sheet.rows(1, gap=0), 0, content, styles.WORKING)


def distance(value: Term, optimum: float) -> Term:
    """How far an order is from the best, to follow "That is"."""
    return IF(
        value > optimum, join(value - optimum, f" above the best possible, {optimum}."), term("optimal.")
    )
