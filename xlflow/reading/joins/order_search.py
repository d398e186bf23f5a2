"""Finds an order book: a table with no times, whose products have theirs on another sheet."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from xlflow.cells.vocabulary import Word, mentions, says, sounds_like_machine
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.omissions import is_suspect
from xlflow.reading.classify.roles import SPECIAL
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.jobs.operations import as_operations
from xlflow.reading.joins.routings import Routings, as_routings
from xlflow.reading.joins.tables import (
    as_told,
    holds_numbers,
    keys_in,
    may_be_joined,
    names_in,
    second_tables,
)
from xlflow.reading.locate.frame import TableFrame
from xlflow.reading.locate.table import Field, Table, orient
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted

#: An order book with more columns of unknown numbers than this is more likely a job table.
_MOST_UNKNOWN = 2
#: How far to the right the products may stand, if no heading shows them.
_LEADING_FIELDS = 4
_NO_KEYS = (*SPECIAL, Word.MACHINE, Word.TIME, Word.SETUP)


class OrderBook(NamedTuple):
    """A table of orders, and that of the routings which their products have."""

    orders: Table
    #: The names of the orders. Where they have none, those of their products.
    order: Field
    product: Field
    routings: Routings

    @property
    def sheets(self) -> tuple[str, str]:
        return self.orders.cells.sheet, self.routings.table.cells.sheet

    @property
    def has_quantity(self) -> bool:
        return any(each.word is Word.QUANTITY for each in self.orders.fields)

    @property
    def is_plain(self) -> bool:
        """Whether it plainly lists orders, and not the stocks or the components of the products."""
        is_numbered = self.order is not self.product and (
            self.order.word is Word.JOB or says(self.order.heading, Word.ORDERS)
        )
        return is_numbered or self.routings.evidence == 3 or self.product.role is not None

    @property
    def unknown(self) -> list[Field]:
        """The orders' fields of numbers whose headings say nothing clear."""
        rest = (each for each in self.orders.fields if each not in (self.order, self.product))
        return [each for each in rest if _is_unknown(each)]


def find_order_book(
    frames: Mapping[str, TableFrame], chosen: str | None, choices: Choices
) -> OrderBook | None:
    """The order book among the sheets' tables. If a sheet is chosen, it is one of the two."""
    tables = {
        name: as_told(orient(frame, "rows"), choices)
        for name, frame in frames.items()
        if frame.header is not None
    }
    books = [
        book
        for name, orders in tables.items()
        if may_be_joined(orders) and not _has_times(orders)
        for other, frame in frames.items()
        if other != name and (chosen in (None, name) or (chosen == other and choices.area is None))
        if (book := next(_pairings(orders, frame, choices), None))
    ]
    best = max((each.routings.evidence for each in books), default=0)
    books = [each for each in books if each.routings.evidence == best]
    books = [each for each in books if each.has_quantity] or books
    books = [each for each in books if mentions(each.sheets[0], Word.ORDERS)] or books
    if len(sheets := dict.fromkeys(each.sheets[0] for each in books)) > 1:
        raise Question(
            "Several sheets list orders. Which is to be planned?",
            [Interpretation(f"the sheet {quoted(name)}", {"sheet": name}) for name in sheets],
        )
    if len(books) > 1:
        names = listing([quoted(each.sheets[1]) for each in books])
        raise InputError(
            f"The products of {books[0].orders.cells.title} have numbers on several sheets: {names}. "
            'Call the one with their times "Routings".'
        )
    return books[0] if books else None


def _has_times(table: Table) -> bool:
    numeric = (each for each in table.fields if each.word not in SPECIAL and holds_numbers(each))
    return any(
        each.word in (Word.TIME, Word.LOAD)
        or (not each.role and each.word in (None, Word.PROCESS) and sounds_like_machine(each.heading))
        for each in numeric
    ) or bool(as_operations(table.fields))


def _is_unknown(field: Field) -> bool:
    is_other = is_suspect(field.heading) and not mentions(field.heading, Word.QUANTITY)
    return field.word is None and not is_other and holds_numbers(field)


def _pairings(orders: Table, frame: TableFrame, choices: Choices) -> Iterator[OrderBook]:
    for table in second_tables(frame, choices):
        for product, key in _keys(orders, table):
            if routings := as_routings(table, key, choices):
                book = OrderBook(orders, _order_field(orders, product) or product, product, routings)
                if _is_order_book(book):
                    yield book


def _keys(orders: Table, table: Table) -> list[tuple[Field, Field]]:
    """The pairs of fields that may name the products on the two tables, the likeliest first."""
    found = {}
    leading = [*table.fields[:_LEADING_FIELDS], *filter(_says_product, table.fields)]
    keys = {each: names_in(each) for each in leading if each.word not in _NO_KEYS}
    is_announced = says(table.cells.sheet, Word.ROUTINGS_SHEET)
    for product in (each for each in orders.fields if each.word not in _NO_KEYS and each.given):
        ordered = names_in(product)
        for key, known in keys.items():
            is_same = (
                name_key(product.heading) == name_key(key.heading) != "" and product.word is not Word.NUMBER
            )
            is_said = _says_product(product) and (is_same or _says_product(key))
            share = len(ordered & known) / len(ordered)
            is_likely = share >= 0.5 and (is_same or _says_product(product) or not holds_numbers(product))
            if is_likely or (is_said and (share or is_announced)):
                found[product, key] = product.role == "product", share, is_said
    return sorted(found, key=found.__getitem__, reverse=True)


def _says_product(field: Field) -> bool:
    return field.role == "product" if field.role else mentions(field.heading, Word.PRODUCT)


def _order_field(orders: Table, product: Field) -> Field | None:
    """The field that names the orders: by its heading, or as the first whose values all differ."""
    rest = [each for each in orders.fields if each is not product and each.given and not _says_product(each)]
    if headed := [each for each in rest if each.word is Word.JOB or says(each.heading, Word.ORDERS)]:
        return max(headed, key=lambda each: (bool(each.role), len(names_in(each))))
    before = [each for each in orders.fields[: orders.fields.index(product)] if each in rest]
    distinct = [each for each in before if len(names_in(each)) == len(each.given)]
    unknown = [each for each in distinct if each.word in (None, Word.NUMBER, Word.NAME)]
    return next(iter(unknown), None)


def _is_order_book(book: OrderBook) -> bool:
    """Whether the table lists orders. It may be the jobs' due dates, somebody's answer, or a job table."""
    keys, known = [key for key in keys_in(book.product) if key], set(book.routings.keys) - {""}
    words = {each.word for each in book.orders.fields}
    is_told = book.product.role == "product" or book.routings.evidence == 3
    headings = {name_key(each.heading) for each in book.routings.times}
    if any(name_key(each.heading) in headings for each in book.unknown):
        return False
    rest = (each for each in book.orders.fields if each is not book.product and each.word is None)
    if not is_told and any(not holds_numbers(each) and len(names_in(each) & known) > 1 for each in rest):
        return False  # a list of setups
    if book.routings.machine is None and len(book.routings.keys) > 2 * len(known):
        return False
    if len(book.unknown) > _MOST_UNKNOWN and not (book.has_quantity and book.routings.evidence):
        return is_told
    has_orders = book.order is not book.product and book.order.word is not Word.NUMBER
    has_products = _says_product(book.product) or book.product.word is None
    if len(set(keys)) < len(keys) or (has_orders and has_products):
        return (
            is_told
            or bool(book.unknown or words & {Word.QUANTITY, Word.DUE, Word.RELEASE})
            or (has_orders and _says_product(book.product) and not words & {Word.RESULT, Word.POSITION})
        )
    return is_told or (book.has_quantity and set(keys) != known)
