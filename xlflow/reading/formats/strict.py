"""Workbooks saved as Strict Open XML, which differ from the usual ones in their namespaces."""

import io
from shutil import copyfileobj
from zipfile import ZIP_DEFLATED, ZipFile

_STRICT, _USUAL = b"http://purl.oclc.org/ooxml/", b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    _STRICT + b"spreadsheetml/main": _USUAL + b"spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": _USUAL + b"officeDocument/2006/relationships",
}
#: A part declares its namespaces at its start, and a list of relationships is shorter than this.
_HEAD = 1 << 20


def is_strict(archive: ZipFile) -> bool:
    return "_rels/.rels" in archive.namelist() and _STRICT in archive.read("_rels/.rels")


def as_transitional(archive: ZipFile) -> bytes:
    """The same workbook with the usual namespaces."""
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as copy:
        for name in archive.namelist():
            with archive.open(name) as source, copy.open(name, "w") as target:
                head = source.read(_HEAD)
                for strict, usual in _NAMESPACES.items():
                    head = head.replace(strict, usual)
                target.write(head)
                copyfileobj(source, target)
    return content.getvalue()
