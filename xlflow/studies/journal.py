"""The file of finished runs, a line of JSON for each. docs/studies.md describes it."""

import json
import os
from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, fields
from math import isfinite
from pathlib import Path
from typing import BinaryIO

from xlflow.shop.core.errors import InputError, OutputError
from xlflow.shop.core.options import Option
from xlflow.studies.outcome import Outcome
from xlflow.studies.study import Trial

#: Raise this when a line changes in a way that an older xlflow would misread, and keep reading the old ones.
FORMAT_VERSION = 1
_MARK = "xlflow-run"
_KEY = f'"{_MARK}":'.encode()


class Journal:
    """The saved runs of a study. The file is only ever added to, so nothing in it can be lost."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._saved: dict[str, Outcome] = {}
        with self._opened() as file:
            file.seek(0)
            content = file.read().removeprefix(BOM_UTF8)
        if not _is_ours(content.lstrip().partition(b"\n")[0]):
            raise OutputError(
                f"{path} is where this study's runs would go, but it holds something else. "
                f"Move it, or name another file with {Option('output')}."
            )
        for line in content.splitlines():
            self._read(line)
        self._is_torn = bool(content) and not content.endswith(b"\n")

    def find(self, trial: Trial) -> Outcome | None:
        return self._saved.get(trial.key)

    def add(self, trial: Trial, outcome: Outcome) -> None:
        """Saves a run. It is on the disk when this returns."""
        record = {_MARK: FORMAT_VERSION, "key": trial.key, "method": trial.contender.label, **asdict(outcome)}
        with self._opened() as file:
            file.write(b"\n" * self._is_torn + json.dumps(record).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        self._saved[trial.key], self._is_torn = outcome, False

    def _read(self, line: bytes) -> None:
        """Loads one saved run.

        A line that a power cut or an editor has damaged is passed over, and its run is made again.
        """
        written_in = FORMAT_VERSION
        with suppress(ValueError, KeyError, TypeError):
            record = json.loads(line)
            written_in = int(record[_MARK])
            outcome = Outcome(**{each.name: record[each.name] for each in fields(Outcome)})
            if _is_sound(outcome):
                self._saved[record["key"]] = outcome
        if written_in > FORMAT_VERSION:
            raise InputError(
                f"{self.path} was written by a newer xlflow. "
                f"Upgrade xlflow, or name another file with {Option('output')}."
            )

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            with self.path.open("a+b") as file:
                yield file
        except OSError as error:
            raise OutputError(
                f"The runs cannot be saved in {self.path}: {error.strerror}. "
                f"Mend that and start the study again, or name another file with {Option('output')}."
            ) from error


def _is_ours(first_line: bytes) -> bool:
    """Whether this line begins a journal, even if it was cut short."""
    return (first_line.startswith(b"{") and _KEY in first_line) or (b"{" + _KEY).startswith(first_line)


def _is_sound(outcome: Outcome) -> bool:
    if not (isinstance(outcome.sequence, list) and isinstance(outcome.details, dict)):
        return False
    optional = [outcome.bound, *outcome.details.values()]
    figures = [outcome.value, outcome.seconds, *(each for each in optional if each is not None)]
    return (
        outcome.status in ("optimal", "feasible", "time-limit")
        and all(isinstance(each, int | float) and isfinite(each) for each in figures)
        and all(isinstance(each, str) for each in [outcome.note, outcome.made_by, *outcome.sequence])
    )
