"""A file's bytes, and what kind of file they make. The content decides, not the name."""

import io
import os
import re
from pathlib import Path
from zipfile import ZipFile

from xlflow.cells.book import Book
from xlflow.reading.core.limits import (
    MOST_FILE_BYTES,
    MOST_LINES,
    MOST_TEXT_BYTES,
    MOST_UNPACKED_BYTES,
    require_bytes,
)
from xlflow.reading.formats import ods, strict
from xlflow.reading.formats.damage import guarded, has_password
from xlflow.reading.formats.encodings import decode
from xlflow.reading.formats.text import TextFile
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option

_ZIP = re.compile(rb"PK(\x03\x04|\x05\x06)")
_COMPOUND = b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {
    "a PDF": rb"%PDF",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "a compressed archive": rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a",
    "a web page or XML": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|head|meta)",
    "a formatted document": rb"\{\\rtf",
    "JSON": rb'\s*(\{\s*"|\[\s*[\[{])',
}


def open_book(path: Path) -> Book:
    """Opens a file as sheets. A text file has one."""
    opened = open_file(path)
    return opened.as_book() if isinstance(opened, TextFile) else opened


def open_file(path: Path) -> Book | TextFile:
    """Opens a workbook or a text file, and refuses any other kind by name."""
    name, content = path.name, _read_bytes(path)
    if not content or content.isspace():
        raise InputError(f"{name} is empty. For a table to fill in, use {Option('new')}.")
    if _ZIP.match(content):
        return _open_archive(name, content)
    if content.startswith(_COMPOUND):
        return _open_compound(name, content)
    for kind, signature in _OTHER_KINDS.items():
        if re.match(signature, content):
            raise _wrong_kind(name, kind)
    require_bytes(f"The text file {name}", len(content), MOST_TEXT_BYTES)
    if max(content.count(b"\n"), content.count(b"\r")) > MOST_LINES:
        raise InputError(f"{name} is too large: the limit is {MOST_LINES:,} lines. Plan it in parts.")
    return TextFile(name, *decode(name, content))


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else error.strerror  # noqa: PTH112, which can raise
        raise InputError(
            f"Cannot read {path}: {reason}. Name a workbook or text file that you can open."
        ) from None
    require_bytes(path.name, len(content), MOST_FILE_BYTES)
    return content


def _open_archive(name: str, content: bytes) -> Book:
    if b"PK\x05\x06" not in content[-66_000:]:  # the directory that ends every zip file
        raise InputError(f"{name} is cut short, as when a download stops early. Get a whole copy of it.")
    with guarded(name):
        archive = ZipFile(io.BytesIO(content))
        parts = archive.namelist()
        require_bytes(
            f"{name}, unpacked,", sum(part.file_size for part in archive.infolist()), MOST_UNPACKED_BYTES
        )
        if "xl/workbook.bin" in parts:
            from xlflow.reading.formats.binary import open_xlsb

            return open_xlsb(name, content)
        if "mimetype" in parts and b"spreadsheet" in archive.read("mimetype"):
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise has_password(name)
            return ods.open_workbook(name, archive.open("content.xml"))
        if strict.is_strict(archive):
            content = strict.as_transitional(archive)
    if not any(part.startswith("xl/") for part in parts):
        raise _wrong_kind(name, "a zip archive or another program's document")

    from xlflow.reading.formats.xlsx import open_workbook  # openpyxl takes a while to import

    return open_workbook(name, content)


def _open_compound(name: str, content: bytes) -> Book:
    """Opens a compound file: the container of old Office files, and of encrypted new ones."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise has_password(name)
    if "WordDocument".encode("utf-16-le") in content and "Workbook".encode("utf-16-le") not in content:
        raise _wrong_kind(name, "a Word document")

    from xlflow.reading.formats.binary import open_xls

    with guarded(name):
        return open_xls(name, content)


def _wrong_kind(name: str, kind: str) -> InputError:
    return InputError(f"{name} is {kind}, not a workbook or a text table. Save the table as .xlsx or .csv.")
