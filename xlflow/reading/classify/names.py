"""The names of the jobs and machines."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count

from xlflow.cells.grid import Spot
from xlflow.cells.values import Broken, shown
from xlflow.cells.vocabulary import Word, has_machine_prefix, meaning, sounds_like_machine
from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.frame import corner_order
from xlflow.reading.locate.patterns import counts_up
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.reading.parse.number_text import is_number, rough_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted

#: A number this many times any other in the table is more likely an order number than a time.
_OUT_OF_SCALE = 10
_MAY_HEAD_NAMES = (None, Word.NAME, Word.MACHINE, Word.NUMBER, Word.TIME)
_MAY_HEAD_TIMES = (None, Word.PROCESS, Word.LOAD)


def find_names(reading: TableReading, fields: list[Field]) -> Field | None:
    """The field that names the jobs: by its heading, by its place, or by numbers that are no times."""
    if told := [each for each in fields if each.role == "job"]:
        return told[0]
    filled = [each for each in fields if not each.role and any(value is not None for value in each.values)]
    table, labels = reading.table, reading.table.labels
    if headed := [each for each in filled if _says_job(each, table)]:
        best = max(
            headed, key=lambda each: (each.heading.lower() == "job", len(set(each.values)), each is labels)
        )
        are_distinct = labels in filled and len(set(labels.values)) == len(labels.values)
        return labels if are_distinct and _follows_times(best, filled) else best
    if labels in filled and (table.jobs_in == "columns" or meaning(labels.heading) in _MAY_HEAD_NAMES):
        if table.jobs_in == "rows" and _is_unexplained(labels):
            reading.warnings.append(_taken_as_names(labels))
        return labels
    if named := [each for each in filled if meaning(each.heading) is Word.NAME]:
        return named[0]
    if not filled or filled[0] is not table.fields[0]:
        return None
    if reading.choices.machines:
        return filled[0] if _may_be_ids(filled[0]) else None
    return _numbers_as_names(reading, filled) if len(filled) > 1 else None


def _follows_times(field: Field, fields: list[Field]) -> bool:
    """Whether these are numbers after a machine, as the times of a step called "Style" would be."""
    earlier = fields[: fields.index(field)]
    is_after = any(sounds_like_machine(each.heading) for each in earlier)
    return is_after and field.heading.lower() != "job" and all(map(is_number, field.values))


def _may_be_ids(field: Field) -> bool:
    """Whether a field holds whole numbers, all different, under a heading that we do not know."""
    numbers = [rough_number(value) for value in field.values]
    is_unknown = meaning(field.heading) is None and not sounds_like_machine(field.heading)
    return is_unknown and len(set(numbers)) >= max(len(numbers), 3) and not any(each % 1 for each in numbers)


def _says_job(field: Field, table: Table) -> bool:
    if len(field.heading) == 1 and field.heading.isascii():  # J may follow the machines H and I
        is_index = field.heading == "i" and counts_up(field.values)
        return field is table.fields[0] and (is_index or meaning(field.heading) is Word.JOB)
    return meaning(field.heading) is Word.JOB or corner_order(field.heading) is not None


def _is_unexplained(labels: Field) -> bool:
    """Whether nothing but their running 1, 2, 3 tells these numbers from times."""
    is_announced = labels.label is not None and (not labels.heading or meaning(labels.heading) is not None)
    return not is_announced and all(map(is_number, labels.values))


def _numbers_as_names(reading: TableReading, fields: list[Field]) -> Field | None:
    table = reading.table
    first, *rest = fields
    numbers = [rough_number(value) for value in first.values]
    if not _may_be_ids(first):
        return None
    if counts_up(first.values) and len(numbers) > 3:
        reading.warnings.append(_taken_as_names(first))
        return first
    machines = [
        each for each in rest if meaning(each.heading) in _MAY_HEAD_TIMES and any(map(is_number, each.values))
    ]
    if not _stand_out(numbers, machines):
        return None
    raise Question(
        f"{table}: what is the {table.line} {quoted(str(first))}?",
        [
            Interpretation("the numbers of the jobs", {"machines": tuple(map(str, machines))}),
            Interpretation(
                "the times on the first machine", {"machines": tuple(map(str, [first, *machines]))}
            ),
        ],
    )


def _stand_out(numbers: list[float], machines: list[Field]) -> bool:
    """Whether whole numbers, all different, look unlike the times beside them."""
    largest = max((rough_number(value) for each in machines for value in each.values), default=0)
    is_shuffled_count = len(numbers) > 3 and sorted(numbers) == list(range(1, len(numbers) + 1))
    precede_m1 = len(machines) > 1 and all(has_machine_prefix(each.heading) for each in machines)
    scale = 1 if len(numbers) > 3 and numbers == sorted(numbers) else _OUT_OF_SCALE
    return largest > 0 and (is_shuffled_count or precede_m1 or min(numbers) > scale * largest)


def _taken_as_names(field: Field) -> str:
    return (
        f"{quoted(str(field))} counts up, so it is taken as job numbers. "
        f"If not, list it in {Option('machines')}."
    )


def name_key(name: str) -> str:
    """The form in which names are compared: letter case, spacing and the encoding of accents do not count."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def numbered(prefix: str, how_many: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, how_many + 1)]


def by_number(names: Iterable[str]) -> list[str]:
    """Names such as M3, M1, M2 in the order of their numbers; any others as they are."""
    stems = {name: name.rstrip("0123456789") for name in names}
    are_numbered = len(set(stems.values())) == 1 and all(name != stem for name, stem in stems.items())
    return sorted(stems, key=lambda name: (len(name), name)) if are_numbered else list(stems)


def read_names(spots: Sequence[Spot], kind: str, faults: Faults, *, may_repeat: bool = False) -> list[str]:
    """Reads names from cells, and records a fault for each that is missing or repeated."""
    seen: dict[str, Spot] = {}
    names = []
    for spot in spots:
        value = faults.cells[spot]
        names.append(name := shown(value))
        if not name or isinstance(value, Broken):
            faults.add(spot, f"Type a name for this {kind}.")
        elif seen.setdefault(name, spot) != spot and not may_repeat:
            faults.add(spot, f"The {kind} in {seen[name]} has that name too. Give each its own.")
    return names


def made_distinct(names: list[str], reading: TableReading) -> list[str]:
    """Numbers repeated names, with a warning: the second "Gear" becomes "Gear (2)"."""
    repeated = [name for name, uses in Counter(names).items() if uses > 1]
    taken, met = set(names), set[str]()
    suffixes = {name: count(2) for name in repeated}
    distinct = []
    for name in names:
        renamed = (f"{name} ({number})" for number in suffixes.get(name, ()))
        distinct.append(next(new for new in renamed if new not in taken) if name in met else name)
        met.add(name)
    if repeated:
        reading.warnings.append(
            f"Several jobs share a name: {listing([quoted(name) for name in repeated], 5)}. "
            "Each is planned by itself, and the later ones get (2), (3) and so on."
        )
    return distinct
