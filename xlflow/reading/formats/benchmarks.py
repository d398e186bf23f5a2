"""The layouts of the public benchmark files. docs/input.md describes them."""

import re
from itertools import pairwise
from typing import Any

from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.core.draft import Draft
from xlflow.reading.formats.text import TextFile
from xlflow.shop.core.checks import require_size
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import quoted

_TAILLARD_CAPTION = re.compile(r"number\s+of\s+jobs,\s*number\s+of\s+machines,\s*initial", re.IGNORECASE)
_INSTANCE = re.compile(r"instance\s+(\S+)", re.IGNORECASE)
_SIZE = re.compile(r"[0-9]+\s+[0-9]+")
_PAIRS = re.compile(r"0\s+\S+(\s+1\s.*)?")
#: Every layout has one of these, so other text need not be searched line by line.
_SIGN = re.compile(r"[\r\n][^\S\r\n]*1\s+\S+\s+2\s|[\r\n][^\S\r\n]*0\s|(?i:initial\s+seed)")
_EXTRAS = {"setups": "Setups", "release": "Release times", "due": "Due dates", "weight": "Weights"}


class _Lines:
    """The lines that are not empty, from some line on."""

    def __init__(self, name: str, lines: list[str], first: int) -> None:
        self.name, self.number = name, first
        self._rest = ((number, line) for number, line in enumerate(lines[first:], first + 1) if line)

    def text(self) -> str:
        self.number, line = next(self._rest, (self.number, ""))
        return line

    def numbers(self, count: int, what: str) -> list[int]:
        line = self.text()
        if not line:
            raise InputError(
                f"{self.name} ends after line {self.number}, before {what}. It may be cut short."
            )
        words = line.split()
        if len(words) != count or not all(re.fullmatch(r"-?[0-9]{1,15}", word) for word in words):
            raise self.fault(line, f"It should be {count} whole numbers: {what}.")
        return [int(word) for word in words]

    def fault(self, line: str, remedy: str) -> InputError:
        return InputError(f"{self.name}, line {self.number} holds {quoted(line)}. {remedy}")


def read_benchmark(text: TextFile, instance: str | None) -> Draft | None:
    """Reads the instance of that name, or the only one. None if the text is no benchmark file."""
    if not _SIGN.search(text.content):
        return None
    lines = [line.strip() for line in text.lines()]
    starts = _find_instances(lines)
    if not starts:
        return None
    wanted = (instance or "").casefold()
    name = next((name for name in starts if name.casefold() == wanted), None)
    if name is None and (instance is not None or len(starts) > 1):
        fault = f"has no instance {quoted(instance)}" if instance else f"holds {len(starts)} instances"
        readings = [Interpretation(f"from line {line + 1}", {"sheet": name}) for name, line in starts.items()]
        raise Question(f"{text.name} {fault}. Which do you want?", readings)

    first = starts[name or next(iter(starts))]
    reader = _Lines(text.name, lines, first)
    is_taillard = _TAILLARD_CAPTION.search(lines[first])
    data = _taillard(reader) if is_taillard else _pairs(reader)
    layout = "Taillard's layout, a line for each machine" if is_taillard else "a line of pairs for each job"
    account = [f"{text.name}{f', instance {name}' if name else ''}, from line {first + 1}: {layout}."]
    account += [f"{_EXTRAS[argument]} were read too." for argument in data if argument in _EXTRAS]
    jobs, machines = range(len(data["times"])), range(len(data["times"][0]))
    return Draft([str(job + 1) for job in jobs], [f"M{machine + 1}" for machine in machines], data, account)


def _find_instances(lines: list[str]) -> dict[str, int]:
    """Each instance's name, and the index of its first line."""
    captions = [index for index, line in enumerate(lines) if _TAILLARD_CAPTION.search(line)]
    if captions:
        return {str(number): index for number, index in enumerate(captions, 1)}
    filled = [index for index, line in enumerate(lines) if line]
    starts: dict[str, int] = {}
    name: str | None = "1"  # that of an instance with nothing but words before it
    for index, following in pairwise(filled):
        if match := _INSTANCE.fullmatch(lines[index]):
            name = match[1]
        elif name and _SIZE.fullmatch(lines[index]):
            if _PAIRS.fullmatch(lines[following]) or _counts_from_one(lines[index], lines[following]):
                starts[name] = index
            name = None
    return starts


def _counts_from_one(size: str, line: str) -> bool:
    """Whether the line is pairs with machines from 1. A row of times would be only half as long."""
    words = line.split()
    steps = [str(machine + 1) for machine in range(len(words) // 2)]
    return len(words) > 2 and words[::2] == steps and steps[-1] == size.split()[1]


def _taillard(lines: _Lines) -> dict[str, Any]:
    lines.text()
    jobs, machines, *_ = lines.numbers(5, "jobs, machines, seed and two bounds")
    require_size(jobs, machines)
    lines.text()
    rows = [_times(lines, jobs, f"the times on machine {machine + 1}") for machine in range(machines)]
    if (line := lines.text()) and not _TAILLARD_CAPTION.search(line):
        raise lines.fault(line, f"The instance should end after {machines} machines. Check its size.")
    return {"times": list(zip(*rows, strict=True))}


def _pairs(lines: _Lines) -> dict[str, Any]:
    jobs, machines = lines.numbers(2, "jobs and machines")
    require_size(jobs, machines)
    data: dict[str, Any] = {"times": []}
    for job in range(jobs):
        pairs = _times(lines, 2 * machines, f"a machine and a time for each step of job {job + 1}")
        if pairs[::2] not in ([*range(machines)], [*range(1, machines + 1)]):
            raise lines.fault(
                " ".join(map(str, pairs)), "In a flow shop each job visits the machines in order."
            )
        data["times"].append(pairs[1::2])
    while (line := lines.text()) and not line.startswith("+") and not _INSTANCE.fullmatch(line):
        if line.casefold() == "ssd":
            data["setups"] = [_setup_matrix(lines, machine, jobs) for machine in range(machines)]
        elif line.casefold() == "reldue":
            data.update(_dates(lines, jobs))
        else:
            raise lines.fault(
                line, f'After the {jobs} jobs only "SSD" or "Reldue" can follow. Check the size.'
            )
    return data


def _times(lines: _Lines, count: int, what: str) -> list[int]:
    numbers = lines.numbers(count, what)
    if min(numbers) < 0:
        raise lines.fault(str(min(numbers)), "A time cannot be negative.")
    return numbers


def _setup_matrix(lines: _Lines, machine: int, jobs: int) -> list[list[int]]:
    if (line := lines.text()).upper() != f"M{machine}":
        raise lines.fault(line, f'It should be "M{machine}", which starts the setups of that machine.')
    return [_times(lines, jobs, f"the setups after job {job + 1}") for job in range(jobs)]


def _dates(lines: _Lines, jobs: int) -> dict[str, list[int | None]]:
    rows = [lines.numbers(4, f"release, due date, -1 and weight of job {job + 1}") for job in range(jobs)]
    columns = {"release": 0, "due": 1, "weight": 3}
    return {
        argument: [None if row[column] == -1 else row[column] for row in rows]
        for argument, column in columns.items()
        if any(row[column] != -1 for row in rows)
    }
