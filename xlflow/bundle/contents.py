"""The list of a bundle's files, by which they are copied whole and later told from the person's own."""

import json
import zlib
from pathlib import Path

from xlflow.shop.core.errors import InputError

#: The folder with Python and xlflow. It is replaced and removed as a whole.
PROGRAM = "program"
LIST = f"{PROGRAM}/contents.json"

#: Each file's checksum, by its path in the bundle.
Contents = dict[str, int]


def write_contents(bundle: Path) -> None:
    files = sorted(path for path in bundle.rglob("*") if path.is_file() and path != bundle / LIST)
    contents = {path.relative_to(bundle).as_posix(): zlib.crc32(path.read_bytes()) for path in files}
    (bundle / LIST).write_text(json.dumps(contents, indent=0), "ascii")


def read_contents(bundle: Path) -> Contents:
    """Empty if there is no bundle here, or its list is damaged."""
    try:
        return dict(json.loads((bundle / LIST).read_bytes()))
    except (OSError, ValueError):
        return {}


def is_intact(path: Path, checksum: int | None) -> bool:
    return path.is_file() and zlib.crc32(path.read_bytes()) == checksum


def copy_checked(source: Path, target: Path, checksum: int) -> None:
    """Copies the bytes alone, and so not Windows' mark on a download, for which it would block the file."""
    try:
        content = source.read_bytes()
    except OSError:
        content = None
    if content is None or zlib.crc32(content) != checksum:
        raise damaged(source)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(content)


def damaged(path: Path) -> InputError:
    return InputError(
        f"{path} is missing or has changed. Extract the whole zip again, and wait until that has finished. "
        "If this happens twice, a virus scanner may be removing the file."
    )
