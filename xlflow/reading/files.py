"""A file's bytes, and what kind of file they make. The content decides, not the name."""

from pathlib import Path

from xlflow.reading.book import Book
from xlflow.reading.text import Text, decode
from xlflow.shop.errors import InputError

_ZIP = b"PK"
_COMPOUND = b"\xd0\xcf\x11\xe0"


def open_file(path: Path) -> Book | Text:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(
            f"Cannot read {path}: {reason}. Name a workbook or text file that you can open."
        ) from None
    if not content.strip():
        raise InputError(f"{path.name} is empty. `xlflow new` makes a table to fill in.")
    if content.startswith(_COMPOUND):
        raise InputError(
            f"{path.name} has a password or is in the old .xls format. Save it as .xlsx, without a password."
        )
    if content.startswith(_ZIP) and content[2:3] < b" ":
        from xlflow.reading.xlsx import open_workbook  # openpyxl takes a while to import

        return open_workbook(path.name, content)
    return decode(path.name, content)
