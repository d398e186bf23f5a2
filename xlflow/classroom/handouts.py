"""Writing a class's workbooks into a new folder, and the key beside it."""

import re
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.generation import ExerciseRequest
from xlflow.classroom.key import SUFFIX, Record, key_sheets
from xlflow.classroom.topics import TOPICS
from xlflow.sheets.core.writer import render
from xlflow.sheets.saving import save
from xlflow.shop.core.errors import OutputError
from xlflow.shop.core.options import Option

#: What Windows or Excel refuse in a file's name, and the marks that turn text around.
_UNFIT = re.compile(r'[<>:"/\\|?*\[\]\x00-\x1f\x7f\u202a-\u202e\u2066-\u2069]')
_MOST_LETTERS = 50


def key_beside(folder: Path) -> Path:
    """The path of a folder's key. It lies outside, so that the folder can be handed out whole."""
    named = folder if folder.name not in ("", "..") else folder.resolve()
    return named.parent / f"{named.name}{SUFFIX}"


def write_handouts(request: ExerciseRequest, exercises: Iterable[Exercise], count: int, folder: Path) -> Path:
    """Writes every student's workbook and the key, or nothing. Returns the key's path.

    Nothing is ever replaced: an earlier key may be the only way to mark work that is still out.
    """
    key = key_beside(folder)
    draft = key.with_name(f".xlflow-{secrets.token_hex(4)}")
    try:
        for path in (folder, key):
            if path.exists():
                raise OutputError(f"{path} already exists. Name a new folder with {Option('output')}.")
        draft.mkdir()
        records = [
            _write(each, draft / _file_name(number, count, each.student))
            for number, each in enumerate(exercises, 1)
        ]
        save(render(key_sheets(request, records)), key)
        draft.rename(folder)
    except OSError as error:
        raise OutputError(
            f"{folder} could not be written: {error.strerror}. Choose another place."
        ) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return key


def _write(exercise: Exercise, path: Path) -> Record:
    handout = TOPICS[exercise.topic].handout(exercise)
    record = Record.of(handout)
    handout.sign(record.code)
    path.write_bytes(render([handout.sheet]))
    return record


def _file_name(number: int, count: int, student: str) -> str:
    """The name of a student's file.

    The number keeps the order of the list, and keeps apart names that a file system would not.
    """
    encoding = sys.getfilesystemencoding()
    spelt = student.encode(encoding, "replace").decode(encoding)
    return f"{number:0{len(str(count))}} {_UNFIT.sub('_', spelt)[:_MOST_LETTERS].rstrip(' .')}.xlsx"
