"""What is in a folder of returned work: each file's exercise, and the key that they came with."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from xlflow.cells.book import Page
from xlflow.classroom.handouts import key_beside
from xlflow.classroom.key import SUFFIX, read_key
from xlflow.classroom.workbooks import only_page, open_pages, with_code
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing

#: What programs leave in a folder by themselves.
_LITTER = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
_ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".gz", ".tgz")


class Return(NamedTuple):
    """A file that a student handed in."""

    path: Path
    #: Its path within the folder.
    name: str
    #: Whose exercise it is. That can be known of a file that cannot be marked.
    code: object
    page: Page | None
    #: Why it has no page.
    fault: str = ""


def open_returns(folder: Path) -> Iterator[Return]:
    """Opens each file in a folder, but for the teacher's own keys and marks."""
    for path in _files_in(folder):
        # A name from an archive may be in no encoding.
        name, code = path.relative_to(folder).as_posix().encode(errors="backslashreplace").decode(), None
        try:
            if path.suffix.lower() in _ARCHIVES:
                raise InputError(f"{path.name} is an archive. Unpack it into the folder.")
            pages = open_pages(path)
            if any(page.markers.keys() & {"records", "grades"} for page in pages):
                continue
            pages = [*map(with_code, pages)]
            codes = {page.markers["exercise"] for page in pages if "exercise" in page.markers}
            code = codes.pop() if len(codes) == 1 else None
            yield Return(path, name, code, only_page(path, pages, "exercise", "an exercise from xlflow"))
        except InputError as error:
            yield Return(path, name, code, None, str(error).encode(errors="replace").decode())


def _files_in(folder: Path) -> list[Path]:
    """The files in a folder and its subfolders, as course systems give each student one."""
    try:
        if not folder.is_dir():
            raise InputError(f"There is no folder {folder}. Name the one that holds the returned workbooks.")
        paths = (path for path in sorted(folder.rglob("*")) if not path.is_dir())
        return [
            path for path in paths if not any(p.startswith(_LITTER) for p in path.relative_to(folder).parts)
        ]
    except OSError as error:
        raise InputError(
            f"Cannot read {folder}: {error.strerror}. Name a folder that you can open."
        ) from None


def find_key(folder: Path, codes: set[object]) -> Path:
    """Finds the key outside the folder that fits the most workbooks."""
    beside = key_beside(folder)
    places = (Path(), beside.parent, folder)
    nearby = {path.resolve(): path for place in places for path in sorted(place.glob(f"*{SUFFIX}"))}
    classes = {path: _codes_in(path) for path in nearby.values()}
    most = max((len(each & codes) for each in classes.values()), default=0)
    fitting = [path for path, each in classes.items() if most and len(each & codes) == most]
    outside = [path for path in fitting if folder.resolve() not in path.resolve().parents]
    if fitting and not outside:
        raise InputError(
            f"{fitting[0]} fits these workbooks, but it is among them, where a student could have put it. "
            f"Name the key with {Option('key')}."
        )
    if beside.is_file() and (not outside or any(map(beside.samefile, outside))):
        return beside
    if not outside:
        raise InputError(f"No key beside {folder} fits a workbook in it. Name the key with {Option('key')}.")
    # A key that was made again for a latecomer takes in the earlier one.
    widest = max(outside, key=lambda path: len(classes[path]))
    if all(classes[path] <= classes[widest] for path in outside):
        return widest
    raise InputError(
        f"Several keys fit these workbooks: {listing([*map(str, outside)])}. Choose one with {Option('key')}."
    )


def _codes_in(key: Path) -> set[str]:
    try:
        return {record.code for record in read_key(key)}
    except InputError:
        return set()
