"""The problems in a folder of files."""

from collections.abc import Sequence
from contextvars import copy_context
from dataclasses import dataclass, replace
from pathlib import Path

from xlflow.methods.testbeds import Kind
from xlflow.reading import read
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option, options_worded
from xlflow.shop.objectives import find_objective
from xlflow.shop.origin import Origin
from xlflow.shop.problem import Problem
from xlflow.studies.study import Case, require_room


@dataclass(frozen=True)
class FolderProblems:
    """The problems in a folder, each run so many times."""

    folder: Path
    count: int
    #: The file that defines the study. It and its results may lie among the problems.
    definition: Path

    def resized(self, sizes: Sequence[str]) -> "FolderProblems":
        raise InputError(f"The problems in a folder have their own sizes. Leave {Option('sizes')} out.")

    def repeated(self, count: int) -> "FolderProblems":
        return replace(self, count=count)

    def read(self, objective: str, flow: str | None) -> tuple[tuple[Case, ...], tuple[str, ...]]:
        """Each file's problem so many times; and warnings, which name every file that is left out."""
        folder, definition = self.folder, self.definition
        own = definition.resolve(), definition.resolve().with_name(f"{definition.stem}-results.xlsx")
        paths = [path for path in _contents(folder) if path.resolve() not in own]
        require_room(len(paths) * self.count)
        cases: list[Case] = []
        warnings: list[str] = []
        for path in paths:
            problem, remarks = _read_file(path, objective, flow)
            warnings += remarks
            if problem is None:
                continue
            # Or methods would start from the file's order.
            problem = problem.with_origin(Origin(problem.origin.files))
            kind = Kind(len(problem.jobs), len(problem.machines))
            cases += [Case(problem, kind, number, path.name) for number in range(1, self.count + 1)]
        if not cases:
            raise InputError(" ".join([f"The folder {folder} has no problem for this study.", *warnings[:1]]))
        return tuple(sorted(cases, key=lambda case: case.kind)), tuple(warnings)


def _read_file(path: Path, objective: str, flow: str | None) -> tuple[Problem | None, list[str]]:
    """The file's problem, if it can be studied, and warnings. Any that offers an option says what to do."""
    front_end, offered = copy_context(), list[str]()

    def word(option: Option) -> str:
        offered.append(front_end.run(str, option))
        return offered[-1]

    problem: Problem | None
    with options_worded(word):
        try:
            if path.is_dir():
                raise InputError("It is a folder. To study its files, move them up beside the others.")
            problem = read(path, flow=flow)
            find_objective(objective, problem)
            warnings = [f"{path.name}: {warning}" for warning in problem.warnings]
        except InputError as error:
            problem, warnings = None, [f"{path.name} is left out. {error}"]
    remedy = " A study has no such option: solve the file with it, and put the solved workbook in its place."
    return problem, [text + remedy * any(option in text for option in offered) for text in warnings]


def _contents(folder: Path) -> list[Path]:
    """A folder's files and subfolders, without hidden files, Excel's locks and saved runs."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file() or path.is_dir())
    except OSError as error:
        raise InputError(
            f"The folder {folder} cannot be read: {error.strerror}. "
            "Type its whole path, or its path from the folder of this file."
        ) from None
    return [path for path in paths if not path.name.startswith((".", "~$")) and path.suffix != ".jsonl"]
