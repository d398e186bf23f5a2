"""Installing and uninstalling. A receipt records what was added, so that nothing else is ever removed."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Self

from xlflow.excel.core.configuration import configuration
from xlflow.excel.core.places import Places
from xlflow.excel.setup.launcher import xlwings_file
from xlflow.shop.core.errors import InputError, OutputError

#: From version 27, macOS refuses without asking.
ALLOW_THE_TERMINAL = (
    "macOS keeps Office's folders from the terminal. In System Settings > Privacy & Security > "
    "Files & Folders, let the terminal reach Office's data, and try again."
)
BY_HAND = 'Or run "xlflow install --to FOLDER", and move what it writes with the Finder.'


@dataclass
class Receipt:
    files: list[str] = field(default_factory=list)
    #: Removed only if they are empty: Excel or the person may have put something there since.
    folders: list[str] = field(default_factory=list)
    #: Removed with all that xlflow has put in them.
    trees: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, places: Places) -> Self:
        """Reads the receipt. If it is lost or damaged, only the files that bear our name count as ours."""
        try:
            return cls(**json.loads(places.receipt.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return cls(files=[str(places.addin), str(places.configuration)], trees=[str(places.exchange)])

    def save(self, places: Places) -> None:
        entries = {kind: sorted(set(paths)) for kind, paths in asdict(self).items()}
        places.receipt.write_text(json.dumps(entries, indent=2), "ascii")

    def make_folder(self, folder: Path) -> None:
        self.folders += [str(each) for each in (folder, *folder.parents) if not each.exists()]
        folder.mkdir(parents=True, exist_ok=True)

    def write(self, path: Path, content: bytes) -> None:
        if not path.exists():
            self.make_folder(path.parent)
            self.files.append(str(path))
        elif path.read_bytes() == content:  # Windows could not write it anyway, while Excel has it open
            return
        path.write_bytes(content)


def contents(places: Places, python: Path) -> dict[Path, bytes]:
    """The files that Excel needs."""
    from xlflow.excel.setup.addin import build  # which is slow to import, and not needed to uninstall

    files = {places.addin: build(), places.configuration: configuration(places, python)}
    if places.mac:
        script = places.applescript(version("xlwings"))
        files[script] = xlwings_file(script.name).read_bytes()
    return files


def install(places: Places, python: Path, kernels: Path | None = None) -> list[Path]:
    """Put the add-in where Excel finds it. `kernels` is the folder that is about to be compiled into."""
    if not places.has_excel:
        raise InputError(
            "The add-in is for Excel on Windows or a Mac. "
            '"xlflow install --to FOLDER" builds it on any system.'
        )
    files = contents(places, python)
    with _explained(places, BY_HAND):
        receipt = Receipt.read(places)
        receipt.make_folder(places.exchange)
        if kernels and not any(kernels.glob("*")):
            receipt.trees.append(str(kernels))
            receipt.folders += [str(each) for each in kernels.parents if not each.exists()]
        try:
            for path, content in files.items():
                receipt.write(path, content)
        finally:
            receipt.save(places)
    return list(files)


def build_into(folder: Path, places: Places, python: Path) -> dict[Path, Path]:
    """Write all that Excel needs into one folder, and nothing anywhere else. Gives where each belongs."""
    files, home = contents(places, python), places.configuration.parent
    exchange = places.exchange.relative_to(home)
    try:
        (folder / exchange).mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            (folder / path.name).write_bytes(content)
    except OSError as error:
        raise OutputError(f"{folder} cannot be written to: {error.strerror}. Choose another.") from error
    return {folder / path.name: path for path in [*files, home / exchange.parts[0]]}


def uninstall(places: Places) -> list[Path]:
    """Remove what installing added, and the logs. Gives what was removed."""
    with _explained(places):
        receipt = Receipt.read(places)
        # The add-in first, since an open Excel may refuse; the receipt last, so that this can be run again.
        named = [places.addin, *map(Path, receipt.files + receipt.trees), places.log, places.start_log]
        removed = [path for path in dict.fromkeys([*named, places.receipt]) if path.exists()]
        for path in removed:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
    for folder in sorted({*receipt.folders, str(places.folder)}, reverse=True):
        with suppress(OSError):
            Path(folder).rmdir()
    return removed


@contextmanager
def _explained(places: Places, otherwise: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_denied = places.mac and isinstance(error, PermissionError)
        remedy = f"{ALLOW_THE_TERMINAL} {otherwise}".strip() if is_denied else "Close Excel and try again."
        raise OutputError(f"{error.filename} could not be changed: {error.strerror}. {remedy}") from error
