"""Putting a workbook on disk whole or not at all, and never over someone's work."""

import os
import re
import secrets
import sys
import tempfile
import zipfile
from collections.abc import Collection, Iterator
from itertools import chain, count
from pathlib import Path

from xlflow.sheets.core.writer import SIGNATURE
from xlflow.sheets.operations_csv import is_as_written
from xlflow.shop.core.errors import OutputError
from xlflow.shop.core.options import Option

_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE = re.compile(r"(?i)(CON|PRN|AUX|NUL|(COM|LPT)[1-9]) *(\.|$)")


def check_destination(path: Path, inputs: Collection[Path] = (), suffix: str = ".xlsx") -> None:
    """Refuse what is wrong with the name itself. This can be asked before there is a result to lose."""
    try:
        if path.suffix.lower() != suffix:
            raise OutputError(f"{path} must end in {suffix}, or Excel will not open it.")
        if sys.platform == "win32":
            _check_for_windows(path)
        if not path.parent.is_dir():
            raise OutputError(
                f"There is no folder {path.parent}. Make it, or choose another place for the workbook."
            )
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise OutputError(f"{path} is the input, which is never overwritten. Choose another name.")
    except OSError as error:
        raise OutputError(f"{path} cannot be used: {error.strerror}. Choose another name.") from error


def _check_for_windows(path: Path) -> None:
    if sign := _NOT_ON_WINDOWS.search(path.name):
        raise OutputError(f"{path} cannot be used: Windows allows no {sign[0]!r} in a name. Choose another.")
    if device := _DEVICE.match(path.name):
        raise OutputError(f"{path} cannot be used: to Windows, {device[1]} is a device. Choose another name.")


def save(content: bytes, path: Path, *, overwrite: bool = False) -> None:
    """Writes a file whole or not at all.

    Without `overwrite`, a file is replaced only if xlflow wrote it and nobody has saved it since.
    """
    draft = path.with_name(f".xlflow-{secrets.token_hex(4)}.tmp")
    try:
        if obstacle := _obstacle(path, overwrite):
            raise OutputError(f"{path} {obstacle}.")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        hint = "If it is open in Excel, close it." if os.path.exists(path) else "Choose another folder."  # noqa: PTH110
        raise OutputError(f"{path} could not be written: {error.strerror}. {hint}") from error


def save_nearby(content: bytes, path: Path) -> Path:
    """Save under a new name beside `path`, or failing that in the folder for temporary files."""
    temporary = Path(tempfile.gettempdir())
    # The name itself may be what is wrong.
    for wanted in (path, temporary / path.name, temporary / f"xlflow-result{path.suffix}"):
        try:
            free = next(name for name in _numbered(wanted) if not os.path.lexists(name))
            save(content, free)
        except OutputError:
            continue
        return free
    raise OutputError(f"The workbook could not be written beside {path}, nor among the temporary files.")


def why_unwritable(folder: Path) -> str | None:
    """The system's reason why no file can be made in this folder; or None.

    `tempfile` cannot tell: on Windows it takes a refusal for a name in use, and tries two billion more.
    """
    probe = folder / f".xlflow-{secrets.token_hex(4)}.tmp"
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        return error.strerror or str(error)
    return None


def _numbered(path: Path) -> Iterator[Path]:
    return chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))


def _obstacle(path: Path, overwrite: bool) -> str | None:
    if not path.exists():
        return None
    if not path.is_file():
        return "is in the way, and is not a file"
    # Only Windows refuses to replace an open file. Elsewhere, saving in Excel would then undo our work.
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        return "is open in a spreadsheet program. Close it there"
    if not path.stat().st_mode & 0o200:
        return "is read-only"
    if not overwrite and path.stat().st_size > 0 and not _is_as_we_left_it(path):
        return f"already exists and may hold your work. To replace it, use {Option('overwrite', True)}"
    return None


def _is_as_we_left_it(path: Path) -> bool:
    """Whether xlflow wrote the file, and nothing has saved it since.

    Any program that saves a workbook stamps it with the time and with its own version.
    """
    if path.suffix.lower() == ".csv":
        return is_as_written(path)
    try:
        with zipfile.ZipFile(path) as book:
            core, app = (
                book.read(f"docProps/{part}.xml").decode(errors="replace") for part in ("core", "app")
            )
    except (zipfile.BadZipFile, KeyError):
        return False
    stamps = set(re.findall(r"\d{4}-\d\d-\d\dT[\d:]+", core))
    return SIGNATURE in core and len(stamps) == 1 and "<AppVersion>12.0000<" in app
