"""Solving a workbook that is dropped on Solve. It needs no add-in, and asks its questions in the window."""

import os
import shlex
import sys
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from cyclopts import App, CycloptsError, Parameter

from xlflow.actions.solve import run_action
from xlflow.bundle.window import ask, choose
from xlflow.cli.flags import arguments_for
from xlflow.cli.progress import progress_bar
from xlflow.cli.reading_options import AS_FOUND, ReadingOptions
from xlflow.cli.report import describe
from xlflow.methods.table import find_method
from xlflow.reading.core.choices import Question
from xlflow.sheets.layouts import choose_layout
from xlflow.sheets.saving import save, save_nearby
from xlflow.shop.core.errors import InputError, OutputError, XlflowError
from xlflow.shop.objectives import OBJECTIVES, find_objective
from xlflow.shop.problem import Problem

AGAIN = (
    "Press Enter to finish. To solve it again, type the options that a message above names,\n"
    "or --time-limit 60 to search for a minute."
)

_parser = App(default_parameter=Parameter(negative=()), result_action="return_value", help_flags=())


@_parser.default
def _options(
    *, time_limit: float | None = None, reading: ReadingOptions = AS_FOUND
) -> tuple[float | None, ReadingOptions]:
    return time_limit, reading


def solve_dropped(files: Sequence[Path]) -> None:
    """Solves each file into a workbook beside it, and opens that."""
    dropped: Sequence[Path | None] = files or [None]
    for file in dropped:
        # Windows cuts a name such as R&D.xlsx short on its way here.
        while file is None or not os.path.isfile(file):  # noqa: PTH113, which can raise
            missing = f"There is no file {file}. " if file else ""
            name = ask(f"{missing}Drag a workbook into this window, and press Enter.")
            if not name:
                return
            file = Path(name.strip('"'))
        typed: str | None = ""
        while typed is not None:
            try:
                _solve(file, typed)
            except CycloptsError:
                pass  # which has said what it did not understand
            except XlflowError as error:
                print(f"\n{error}")
            typed = ask(AGAIN) or None


def _solve(file: Path, typed: str) -> None:
    print(f"Reading {file.name}", flush=True)
    problem, time_limit = _read(file, _words(typed))
    objective = _asked_objective(problem)
    with progress_bar() as progress:
        found = run_action("solve", problem, progress, objective=objective, time_limit=time_limit)
    print("", *describe(found.view), sep="\n", flush=True)
    content = found.workbook(choose_layout(problem, None, OBJECTIVES[objective]))
    path = file.with_name(f"{file.stem}-solved.xlsx")
    try:
        save(content, path)
    except OutputError:
        path = save_nearby(content, path)
    print(f"\nThe plan is in {path}")
    if path.parent != file.parent:
        print(f"That folder is temporary, so save the plan elsewhere. It could not be saved in {file.parent}")
    try:
        _open(path)
    except OSError:
        print("Windows has no program that opens it.")


def _words(typed: str) -> list[str]:
    words = shlex.shlex(typed, posix=True)
    words.whitespace_split, words.quotes, words.escape, words.commenters = True, '"', "", ""
    try:
        return list(words)
    except ValueError:
        raise InputError("A quotation mark is not closed.") from None


def _read(file: Path, typed: list[str]) -> tuple[Problem, float | None]:
    """The problem, once all of its questions are answered, and the time limit."""
    answers: dict[str, list[str]] = {}
    while True:
        time_limit, reading = _parser(
            [*_without(answers, typed), *chain(*answers.values())], exit_on_error=False
        )
        try:
            return reading.read(file), time_limit
        except Question as question:
            chosen = choose(question.prompt, [each.description for each in question.readings])
            options = map(arguments_for, question.readings[chosen].options)
            answers |= {arguments[0]: arguments for arguments in options if arguments}


def _without(answers: dict[str, list[str]], typed: list[str]) -> list[str]:
    """What was typed, less the options that an answer has replaced."""
    kept, is_replaced = [], False
    for word in typed:
        if word.startswith("--"):
            is_replaced = word in answers
        if not is_replaced:
            kept.append(word)
    return kept


def _asked_objective(problem: Problem) -> str:
    names = [name for name in OBJECTIVES if suits(name, problem)]
    usual = problem.origin.settings.objective or "makespan"
    choices = [f"{OBJECTIVES[name].label}: {OBJECTIVES[name].meaning}" for name in names]
    prompt = f"{problem.summary}. What should be least?"
    return names[choose(prompt, choices, names.index(usual) if usual in names else 0)] if names else usual


def suits(objective: str, problem: Problem) -> bool:
    """Whether the problem can be solved for this objective."""
    try:
        find_method(problem.origin.settings.method or "auto", problem, find_objective(objective, problem), {})
    except InputError:
        return False
    return True


def _open(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
