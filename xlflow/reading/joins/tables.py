"""The one way to join two sheets: match their names, and borrow the second table's fields for the first.

A borrowed field keeps its own cells, so the joined table is read, and its faults are named, like any other.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate

from xlflow.cells.book import Page
from xlflow.cells.grid import Cells, RemoteSpot, Spot
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, mentions
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.roles import called, with_roles
from xlflow.reading.classify.unmodelled import topic_of
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.draft import Draft, KeyCell
from xlflow.reading.jobs.job_table import read_table
from xlflow.reading.locate.blocks import find_blocks
from xlflow.reading.locate.frame import TableFrame
from xlflow.reading.locate.table import Field, Table, orient
from xlflow.reading.parse.number_text import is_blank, is_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted


def main_block(page: Page, choices: Choices) -> TableFrame | None:
    """The table that a person pointed at on a sheet, or else its largest."""
    is_chosen = choices.sheet is None or name_key(choices.sheet) == name_key(page.name)
    if is_chosen and choices.area and not page.is_given:
        blocks = [page.cells.within(choices.area)]
    else:
        blocks = find_blocks(page.cells)

    def merit(block: Cells) -> tuple[bool, int]:
        is_near = is_chosen and choices.near is not None and block.area.holds(choices.near)
        return is_near, sum(map(len, block.rows.values()))

    blocks = [each for each in blocks if len(each.rows) > 1 and len(each.columns) > 1]
    return TableFrame(max(blocks, key=merit)) if blocks else None


def as_told(table: Table, choices: Choices, *, is_second: bool = False) -> Table:
    """The table with the roles that the person gave. A bare column letter means one of the first table."""
    if is_second:
        sheet = table.cells.sheet
        table = table.with_fields({f: replace(f, address=f"{sheet}!{f.address}") for f in table.fields})
    roles = {**choices.roles, **dict.fromkeys(choices.ignore, "ignore")}
    return with_roles(table, replace(choices, roles=roles), strict=False)


def second_tables(frame: TableFrame, choices: Choices) -> Iterable[Table]:
    """A block both ways round, as a table to borrow from."""
    return (as_told(orient(frame, way), choices, is_second=True) for way in ("rows", "columns"))


def may_be_joined(table: Table) -> bool:
    """Whether a table's sheet is not called something like "Stock" or "Tools", unless a role says more."""
    name = table.cells.sheet
    is_other = mentions(name, Word.STOCK) or topic_of(name) is not None
    return not is_other or mentions(name, Word.ORDERS) or any(each.role for each in table.fields)


def ask_about_quantity(table: Table, choices: Choices) -> None:
    """Asks before quantities multiply the times of another sheet, unless they plainly are to be made."""
    fields = {each.word: each for each in table.fields}
    quantity = fields.get(Word.QUANTITY)
    is_plain = fields.keys() & {Word.DUE, Word.RELEASE} or mentions(table.cells.sheet, Word.ORDERS)
    if quantity and not quantity.role and not is_plain:
        answers = {
            "quantity": "how many to make, each of which takes the times of the other sheet",
            "ignore": "something else, such as a stock",
        }
        raise Question(
            f"{table}: what is {quoted(str(quantity))}?",
            [
                Interpretation(words, {"roles": {**choices.roles, str(quantity): role}})
                for role, words in answers.items()
            ],
        )


def keys_in(field: Field, *, merged: bool = False) -> list[str]:
    """Each record's name, as names are compared. If `merged`, an empty cell repeats the one above."""
    keys: Iterable[str] = ["" if is_blank(value) else name_key(shown(value)) for value in field.values]
    keys = accumulate(keys, lambda above, key: key or above) if merged else keys
    return [*keys]


def names_in(field: Field) -> set[str]:
    return set(keys_in(field)) - {""}


def spelt(field: Field, keys: Collection[str]) -> str:
    """Some of a field's names as they are typed, for a message."""
    pairs = zip(keys_in(field), map(shown, field.values), strict=True)
    return listing([*{key: quoted(name) for key, name in pairs if key in keys}.values()], 5)


def holds_numbers(field: Field) -> bool:
    return 2 * sum(map(is_number, field.given)) > len(field.given)


def gathered(field: Field, records: Sequence[int | None]) -> Field:
    """A field with these of its records, which may repeat. None stands for one that it lacks."""
    return replace(
        field,
        spots=[None if record is None else field.spots[record] for record in records],
        values=[None if record is None else field.values[record] for record in records],
    )


def borrowed(field: Field, table: Table, records: Sequence[int | None]) -> Field:
    """The same, for a table on another sheet."""

    def remote(spot: Spot | None) -> Spot | None:
        return spot and RemoteSpot.of(table.cells, spot)

    field = gathered(field, records)
    return replace(field, spots=[*map(remote, field.spots)], label=remote(field.label))


def read_joined(table: Table, choices: Choices, parts: Sequence[Table]) -> Draft:
    """Reads a joined table. What the person said of the fields of its `parts` is in its roles already."""
    fields = [each for part in parts for each in part.fields]
    rest = replace(
        choices,
        ignore=[name for name in choices.ignore if not called(name, fields)],
        roles={name: role for name, role in choices.roles.items() if not called(name, fields)},
    )
    try:
        return read_table(table, rest)
    except Question as question:
        raise question.keeping(choices) from None


def key_cells(table: Table, key: Field, records: Iterable[int]) -> list[KeyCell]:
    """The cells whose names made these records match."""
    spots = filter(None, (key.spots[record] for record in dict.fromkeys(records)))
    return [KeyCell(table.cells.sheet, spot, table.cells.text(spot)) for spot in spots]


def unread(table: Table, field: Field) -> str:
    """The warning for a field that a join leaves behind."""
    return (
        f"{table.cells.title}: {quoted(str(field))} is left out. "
        f"If it should count, say what it is with {Option('roles')}."
    )
