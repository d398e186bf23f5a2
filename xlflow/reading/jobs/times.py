"""The numbers of a table's fields, brought to one unit of time."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from xlflow.cells.units import UNITS, USUAL_UNITS, Unit, says_minutes_and_seconds
from xlflow.cells.values import Value
from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.core.draft import CellSource, Draft
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.number_text import is_clock, lacks_seconds
from xlflow.reading.parse.numbers import Amount, NumberReader
from xlflow.shop.core.ticks import LATEST_TICK, MOST_PLACES
from xlflow.shop.core.wording import listing, quoted

TEXT_NUMBERS = "some numbers are stored as text"


@dataclass(frozen=True)
class FieldNumbers:
    """A field's numbers, as they stand in its cells."""

    field: Field
    #: A bare number stands for itself, to save time on the usual case.
    amounts: list[Amount | float | None]

    @classmethod
    def of(cls, field: Field, numbers: NumberReader, what: str, *, signed: bool = False) -> "FieldNumbers":
        amounts = [
            value
            if isinstance(value, float) and 0 <= value < LATEST_TICK
            else (spot := field.spots[index]) and numbers.amount(spot, what, signed=signed)
            for index, value in enumerate(field.values)
        ]
        return cls(field, amounts)

    def in_units_of(self, table: Table) -> "FieldNumbers":
        """Applies what the table says elsewhere: a unit for each record, or that 5:30 is mm:ss."""
        field, amounts = self.field, self.amounts
        if table.record_units and field.unit is None:
            units = [spot and table.record_units.get(spot[table.jobs_in != "rows"]) for spot in field.spots]
            amounts = [*map(_with_unit, amounts, units)]
        is_said = table.counts_seconds or says_minutes_and_seconds(field.heading)
        if is_said and any(map(lacks_seconds, field.values)):
            amounts = [*map(_as_seconds, amounts, field.values)]
        return FieldNumbers(field, amounts)

    @property
    def units(self) -> set[Unit | None]:
        """The units that the numbers are in, with None for those that state none. A 0 needs none."""
        stated = {each.unit if isinstance(each, Amount) else None for each in self.amounts if _number(each)}
        return {unit or self.field.unit for unit in stated}

    def converted(
        self, conversion: "UnitConversion", sheet: str, blank: float | None
    ) -> tuple[list[float | None], CellSource]:
        plain = conversion.factor(self.field.unit)
        numbers: list[float | None] = []
        factors: set[float | None] = set()
        for each in self.amounts:
            if isinstance(each, Amount):
                ratio = conversion.factor(each.unit or self.field.unit)
                numbers.append(_times(each.number, ratio))
                factors.add(each.factor and each.factor * ratio)
            else:
                numbers.append(blank if each is None else _times(each, plain))
                if each:
                    factors.add(plain)
        factor = next(filter(None, factors), plain)
        return numbers, CellSource(sheet, self.field.spots, factor, blank, obstacle_to_linking(factors))


@dataclass(frozen=True)
class UnitConversion:
    """Converts times from the unit that they state to that of the problem."""

    #: The unit of the problem, and that of numbers which state none.
    unit: Unit | None = None
    bare: Unit | None = None

    def factor(self, stated: Unit | None) -> float:
        source = stated or self.bare
        return source.value / self.unit.value if source and self.unit else 1


def find_conversion(
    table: Table, machines: Sequence[FieldNumbers], dates: Sequence[FieldNumbers], draft: Draft
) -> UnitConversion:
    """Chooses the problem's unit: the smallest that a machine uses, or minutes if any cell is h:mm."""
    units = {measure.field: measure.units for measure in (*machines, *dates)}
    of_machines = {unit for measure in machines for unit in units[measure.field]}
    stated = {unit for each in units.values() for unit in each if unit}
    has_clock = bool(stated) and any(is_clock(value) for each in machines for value in each.field.values)
    bare = UNITS.get(draft.choices.unit or "") or (table.unit if stated <= {table.unit} else None)
    if not bare and len(of_machines) == 1 and not has_clock:
        bare = next(iter(of_machines))
    if not bare and stated and (unsure := [field for field, each in units.items() if None in each]):
        where = f"in {listing([quoted(str(field)) for field in unsure], 4)}"
        raise unit_question(table.cells.title, where, stated)
    used = [unit for each in of_machines if (unit := each or bare)]
    has_clock = has_clock and Unit.MINUTES in of_machines
    unit = Unit.MINUTES if has_clock else min(used, key=lambda unit: unit.value, default=bare)
    if unit:
        converted = [str(field) for field, each in units.items() if {u or bare for u in each} - {unit}]
        how = ", from h:mm" if has_clock else ""
        draft.account.append(
            f"Times are in {unit}{how}." + (f" Converted: {listing(converted)}." if converted else "")
        )
    lengths = {Unit.DAYS: "A day is counted as 24 hours", Unit.WEEKS: "A week is counted as 7 days"}
    for long, length in lengths.items():
        if long in stated | {bare} and unit is not long:
            draft.warnings.append(f"{length}. If you mean working {long}, convert them yourself.")
    return UnitConversion(unit, bare)


def obstacle_to_linking(factors: Collection[float | None]) -> str | None:
    """Why no one formula can convert cells that have these factors. None among them stands for text."""
    if None in factors:
        return TEXT_NUMBERS
    return "the cells are in different units" if len(factors) > 1 else None


def unit_question(title: str, where: str, stated: Collection[Unit] = ()) -> Question:
    return Question(
        f"{title}: some times have a unit, but the plain numbers {where} have none. What are they?",
        [
            Interpretation(name, {"unit": name})
            for name, unit in UNITS.items()
            if unit in (*USUAL_UNITS, *stated)
        ],
    )


def _with_unit(amount: Amount | float | None, unit: Unit | None) -> Amount | float | None:
    if isinstance(amount, Amount):
        return amount._replace(unit=amount.unit or unit)
    return None if amount is None else Amount(amount, unit)


def _as_seconds(amount: Amount | float | None, value: Value) -> Amount | float | None:
    """Reads a cell formatted h:mm as minutes and seconds.

    Excel takes a typed 5:30 for hours and minutes, and shows 25:30 as 25:30:00.
    """
    if isinstance(amount, Amount) and is_clock(value) and amount.number % 1 == 0:
        return amount._replace(unit=Unit.SECONDS)
    return amount


def _number(amount: Amount | float | None) -> float | None:
    return amount.number if isinstance(amount, Amount) else amount


def _times(number: float, factor: float) -> float:
    return float(number) if factor == 1 else round(number * factor, MOST_PLACES)
