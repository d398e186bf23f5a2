"""The names of the jobs and machines."""

from collections import Counter
from collections.abc import Sequence
from itertools import count

from xlflow.reading.arithmetic import counts_up
from xlflow.reading.cells import Spot
from xlflow.reading.choices import Choices
from xlflow.reading.faults import Faults
from xlflow.reading.frame import corner_order
from xlflow.reading.question import Question, Reading
from xlflow.reading.report import Report
from xlflow.reading.spellings import is_number, is_word, rough_number
from xlflow.reading.table import Field, Table
from xlflow.reading.values import Broken, shown
from xlflow.reading.vocabulary import Word, has_machine_prefix, meaning, sounds_like_machine
from xlflow.shop.wording import listing, quoted

#: A number this many times any other in the table is more likely an order number than a time.
_OUT_OF_SCALE = 10


def find_names(table: Table, fields: list[Field], choices: Choices, report: Report) -> Field | None:
    """The field that names the jobs: by its heading, by its place, or by numbers that are no times."""
    filled = [each for each in fields if any(value is not None for value in each.values)]
    headed = [
        each
        for each in filled
        if meaning(each.heading) is Word.JOB and (each.heading != "J" or each is fields[0])
    ]
    if headed:
        return max(headed, key=lambda each: (each.heading.lower() == "job", _count_distinct(each)))
    labels = table.labels if table.labels in filled else None
    if labels and meaning(labels.heading) not in (None, Word.NAME, Word.MACHINE, Word.NUMBER, Word.TIME):
        labels = labels if table.jobs_in == "columns" else None
    worded = [each for each in filled if meaning(each.heading) is Word.NAME]
    if labels and not worded and table.jobs_in == "rows" and _is_unexplained(labels):
        report.warnings.append(_taken_as_names(labels))
    if names := labels or next(iter(worded), None):
        return names
    if len(filled) > 1 and filled[0] is table.fields[0] and not choices.machines:
        return _numbers_as_names(table, filled, report)
    return None


def _is_unexplained(labels: Field) -> bool:
    """Numbers that only their running 1, 2, 3 tells from times."""
    is_announced = not labels.heading or meaning(labels.heading) or corner_order(labels.heading)
    return not (labels.label and is_announced) and not any(map(is_word, labels.values))


def _numbers_as_names(table: Table, fields: list[Field], report: Report) -> Field | None:
    first, *rest = fields
    numbers = [rough_number(value) for value in first.values]
    if meaning(first.heading) is not None or sounds_like_machine(first.heading) or len(numbers) < 3:
        return None
    if len(set(numbers)) < len(numbers) or any(number % 1 for number in numbers):
        return None
    if counts_up(first.values) and len(numbers) > 3:
        report.warnings.append(_taken_as_names(first))
        return first
    others = [each for each in rest if meaning(each.heading) in (None, Word.PROCESS, Word.LOAD)]
    largest = max((rough_number(value) for each in others for value in each.values), default=0)
    is_shuffled = len(numbers) > 3 and sorted(numbers) == list(range(1, len(numbers) + 1))
    is_odd_one_out = len(others) > 1 and all(has_machine_prefix(each.heading) for each in others)
    if not (is_odd_one_out or is_shuffled or min(numbers) > _OUT_OF_SCALE * largest > 0):
        return None
    machines = [str(each) for each in others if any(map(is_number, each.values))]
    raise Question(
        f"{table.cells.title}, {table.area}: what is the {table.line} {quoted(str(first))}?",
        [
            Reading("the numbers of the jobs", {"machines": tuple(machines)}),
            Reading("the times on the first machine", {"machines": (str(first), *machines)}),
        ],
    )


def _taken_as_names(field: Field) -> str:
    return f"{quoted(str(field))} counts up, so it is taken as job numbers. If it is a machine, list it in --machines."


def _count_distinct(field: Field) -> int:
    return len(set(field.values) - {None})


def numbered(prefix: str, how_many: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, how_many + 1)]


def read_names(spots: Sequence[Spot], kind: str, faults: Faults, *, may_repeat: bool = False) -> list[str]:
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


def told_apart(names: list[str], report: Report) -> list[str]:
    """The second "Gear" becomes "Gear (2)"."""
    repeated = [name for name, uses in Counter(names).items() if uses > 1]
    taken, met = set(names), set[str]()
    suffixes = {name: count(2) for name in repeated}
    distinct = []
    for name in names:
        renamed = (f"{name} ({number})" for number in suffixes.get(name, ()))
        distinct.append(next(new for new in renamed if new not in taken) if name in met else name)
        met.add(name)
    if repeated:
        report.warnings.append(
            f"Several jobs share a name: {listing([quoted(name) for name in repeated], 5)}. "
            "Each is planned by itself, and the later ones get (2), (3) and so on."
        )
    return distinct
