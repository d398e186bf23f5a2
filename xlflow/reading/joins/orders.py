"""Reads an order book, as the job table that its orders and their products' routings make."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from xlflow.cells.grid import RemoteSpot
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, mentions, says
from xlflow.reading.classify.misspellings import misspelt_machines
from xlflow.reading.classify.names import made_distinct
from xlflow.reading.classify.roles import is_availability
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.draft import CellSource, Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.core.limits import require_length
from xlflow.reading.jobs.constraints import is_done
from xlflow.reading.joins.job_data import find_job_data, with_job_data
from xlflow.reading.joins.order_search import OrderBook
from xlflow.reading.joins.rates import per_piece
from xlflow.reading.joins.routings import Routings
from xlflow.reading.joins.tables import (
    ask_about_quantity,
    borrowed,
    gathered,
    holds_numbers,
    key_cells,
    keys_in,
    read_joined,
    spelt,
    unread,
)
from xlflow.reading.locate.frame import TableFrame
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.reading.parse.number_text import is_blank
from xlflow.shop.core.checks import require_size
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import counted, listing, quoted

#: The records of the routings, for each record of the orders.
Matches = dict[int, list[int]]


def read_order_book(book: OrderBook, others: Sequence[TableFrame], choices: Choices) -> Draft:
    """`others` are the tables of further sheets, which may hold due dates or the products' families."""
    require_length(str(book.orders), len(book.order.values))
    _refuse_doubts(book, choices)
    if not book.is_plain:
        ask_about_quantity(book.orders, choices)
    matches = _match(book)
    more = find_job_data(book.orders, book.order, others, choices)
    both = replace(book.orders, fields=[*with_job_data(book.orders, more).fields, *book.routings.fields])
    more += find_job_data(both, book.product, others, choices, [Word.FAMILY])
    table, is_derived = _joined(book, with_job_data(book.orders, more), matches, choices)
    draft = read_joined(table, choices, [book.orders, book.routings.table, *(each.table for each in more)])
    draft.misspelt = misspelt_machines(book.routings.visits, book.routings.table.cells)
    _note_products(draft, book, matches)
    _report(draft, book, matches, is_derived=is_derived)
    for each in more:
        each.report(draft)
    return draft


def _refuse_doubts(book: OrderBook, choices: Choices) -> None:
    """Asks about numbers that may be the quantity, or times that make the orders a job table."""
    is_weak = not book.routings.evidence and book.product.role is None
    vague = (
        each for each in book.orders.fields if not each.role and each.word in (Word.NO_MACHINE, Word.TOTAL)
    )
    doubtful = [*book.unknown] if is_weak or not book.has_quantity else []
    doubtful += [
        each for each in vague if holds_numbers(each) and each is not book.order and not book.has_quantity
    ]
    if not doubtful:
        return
    answers = {
        "quantity": "the number of pieces",
        "due": "when the order is due",
        "release": "its earliest start",
        "weight": "its importance",
        "time": f"its time on a machine, so that the sheet {quoted(book.sheets[1])} is not needed",
        "ignore": "nothing that counts",
    }
    taken = {each.word.value for each in book.orders.fields if each.word}
    name = str(doubtful[0])
    raise Question(
        f"{book.orders} lists orders for the products on the sheet {quoted(book.sheets[1])}. "
        f"What is its column {quoted(name)}?",
        [
            Interpretation(words, {"roles": {**choices.roles, name: role}})
            for role, words in answers.items()
            if role not in taken
        ],
    )


def _match(book: OrderBook) -> Matches:
    """Finds each order's routing. One that has none is a fault, unless it is done."""
    routings, faults, records = book.routings, Faults(book.orders.cells), defaultdict(list)
    for record, key in enumerate(routings.keys):
        if any(not is_blank(each.values[record]) for each in routings.fields if each.word is not Word.FAMILY):
            records[key].append(record)
    marks = [each for each in book.orders.fields if each.word is Word.DONE]
    matches = {}
    for record, key in enumerate(keys_in(book.product)):
        name, spot = shown(book.order.values[record]), book.product.spots[record]
        is_total = mentions(name or key, Word.TOTAL) and not (name and key and name.casefold() != key)
        if key and key in records:
            matches[record] = records[key]
        elif spot is None or is_total or any(is_done(each.values[record]) for each in marks):
            continue
        elif key:
            faults.add(spot, f"It has no times in {routings.table.cells.title}. Add them, or mend the name.")
        elif name and sum(each.values[record] is not None for each in book.orders.fields) > 1:
            faults.add(spot, f"Type this order's product, as it is in {routings.table.cells.title}.")
    faults.raise_any()
    if not matches:
        raise InputError(f"{book.orders} has no orders to plan. Type one with its product.")
    require_size(len(matches), 1)
    _refuse_twins(routings, matches)
    return matches


def _refuse_twins(routings: Routings, matches: Matches) -> None:
    """Refuses two rows of times for a product that is ordered."""
    faults, spots = Faults(routings.table.cells), routings.product.spots
    remedy = "Keep one; or for a row for each operation, use the headings Step, Machine and Time."
    for first, *rest in matches.values() if routings.machine is None else ():
        for spot in filter(None, (spots[record] for record in rest)):
            faults.add(spot, f"That product has its times in {spots[first]} already. {remedy}")
    faults.raise_any()


def _joined(book: OrderBook, orders: Table, matches: Matches, choices: Choices) -> tuple[Table, bool]:
    """The table with a record for each order and row of its routing; and whether its times are worked out."""
    routings, source = book.routings, book.routings.table
    free = [record for record, key in enumerate(routings.keys) if _is_about_machines(key)]
    own: list[int | None] = [order for order, records in matches.items() for _ in records]
    used = [*chain.from_iterable(matches.values())]

    has_family = any(each.word is Word.FAMILY and each.given for each in orders.fields)
    theirs, is_derived = [], False
    for each in (f for f in routings.fields if not (has_family and f.word is Word.FAMILY)):
        field = gathered(each, used)
        derived = per_piece(field, source, choices) if each in routings.times else None
        is_derived |= derived is not None
        field = _chained(derived or field, gathered(each, free))
        if field.given or routings.machine:
            theirs.append(borrowed(field, source, range(len(field.values))))

    names = _chained(_order_names(book, matches, own), borrowed(routings.product, source, free))
    left = (book.order, book.product, *book.unknown)
    kept = [each for each in orders.fields if each not in left and each.word not in (Word.JOB, Word.MACHINE)]
    fields = [names, *theirs, *(gathered(each, own + [None] * len(free)) for each in kept)]
    units = source.record_units if source.jobs_in == "rows" else None
    table = replace(
        orders,
        fields=fields,
        labels=names,
        unit=source.unit or orders.unit,
        counts_seconds=source.counts_seconds,
        record_units=units and {row + RemoteSpot.OFFSET: unit for row, unit in units.items()},
    )
    return table, is_derived


def _is_about_machines(label: str) -> bool:
    """Whether a row of the routings is no product, and holds for all of them."""
    return not any(map(str.isdigit, label)) and (is_availability(label) or says(label, Word.MACHINE_COUNT))


def _order_names(book: OrderBook, matches: Matches, records: list[int | None]) -> Field:
    """The names of the orders. Two lines of one order are two jobs, so their names must differ."""
    names = [shown(book.order.values[record]) for record in matches]
    faults = Faults(book.orders.cells)
    for spot in filter(None, (book.order.spots[record] for record in matches)):
        if book.orders.cells[spot] is None:
            faults.add(spot, "Type a name for this order.")
    faults.raise_any()
    distinct = dict(zip(matches, made_distinct(names, TableReading(book.orders, Choices())), strict=True))
    values = [distinct[record] for record in records if record is not None]
    return replace(gathered(book.order, records), role="job", values=[*values])


def _chained(first: Field, second: Field) -> Field:
    return replace(first, spots=[*first.spots, *second.spots], values=[*first.values, *second.values])


def _note_products(draft: Draft, book: OrderBook, matches: Matches) -> None:
    """Tells the draft each job's product, and which machines only other products use."""
    routings, sources = book.routings, draft.sources
    if sources and sources.jobs:
        record_at = {book.order.spots[record]: record for record in matches}
        records = [record_at[spot] for spot in sources.jobs.spots]
        spellings = zip(routings.keys[::-1], routings.product.values[::-1], strict=True)
        names = {key: shown(value) for key, value in spellings if value is not None}
        draft.products = [names[routings.keys[matches[record][0]]] for record in records]
        sources.products = CellSource(sources.sheet, [book.product.spots[record] for record in records])
    machines = map(shown, routings.machine.given) if routings.machine else map(str, routings.times)
    draft.unused_machines |= set(machines) - set(draft.machines)


def _report(draft: Draft, book: OrderBook, matches: Matches, *, is_derived: bool) -> None:
    routings, orders = book.routings, book.orders
    products = counted(len({records[0] for records in matches.values()}), "product")
    draft.account[0] = (
        f"{orders}: {counted(len(matches), 'order')} for {products}, "
        f"joined by {quoted(str(book.product))} to {routings.table}."
    )
    if is_derived:
        draft.account.append("The time for one piece is worked out from the rate, or from that for many.")
    if not book.has_quantity and "quantity" not in draft.data:
        draft.account.append("Nothing gives a quantity, so each order is one piece.")
    draft.warnings += _warnings(book, matches)
    draft.sheets.update(book.sheets)
    if sources := draft.sources:
        sources.keys += key_cells(orders, book.product, matches)
        sources.keys += key_cells(routings.table, routings.product, chain.from_iterable(matches.values()))
        sources.joined[book.sheets[1]] = routings.table.area
        if is_derived:
            sources.obstacle = "the times are worked out from rates"


def _warnings(book: OrderBook, matches: Matches) -> Iterator[str]:
    """Warns of what the join leaves out, and of orders that lack their quantity."""
    routings, orders = book.routings, book.orders
    ordered = set(keys_in(book.product))
    rest = {key for key in routings.keys if key and not _is_about_machines(key)} - ordered
    if book.order is book.product and rest:
        yield f"Not planned, since {orders.cells.title} does not list them: {spelt(routings.product, rest)}."
    if strays := routings.stray_steps(rest, ordered):
        yield (
            f"{routings.table.cells.title}: {spelt(routings.product, strays)} is taken for another product, "
            "but its steps fit the routing of an ordered one beside it. Check the spelling."
        )
    for each in (field.only([*matches]) for field in orders.fields if field.word is Word.QUANTITY):
        if empty := [
            str(spot) for spot, value in zip(each.spots, each.values, strict=True) if is_blank(value)
        ]:
            yield f"No quantity in {listing(empty)}: that order is taken as one piece."
    yield from routings.warnings
    places = [each for each in orders.fields if each.word is Word.MACHINE and each.given]
    yield from (unread(orders, each) for each in (*book.unknown, *places))
