"""Builds xlflow.xlam. It is built where it is installed, to match the xlwings that is there."""

import io
import re
import struct
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from xlflow.excel.core.places import ADDIN_NAME
from xlflow.excel.core.remedies import remedies
from xlflow.excel.setup import lists, wrappers
from xlflow.excel.setup.launcher import launcher_module, xlwings_file

RIBBON_PART = "customUI/customUI.xml"
PROJECT_PART = "xl/vbaProject.bin"

_EXCEL = Path(__file__).parents[1]
#: Gives the workbook, its sheet and a ribbon part to replace.
_TEMPLATE = "quickstart_addin_ribbon.xlam"
_TEMPLATE_NAME, _NAME = b"MyAddin", b"xlflow"


def modules() -> dict[str, str]:
    """The source of each module that we add to the template, or replace in it, by name."""
    files = [*sorted(_EXCEL.glob("vba/*.bas")), _EXCEL / "vba/ThisWorkbook.cls"]
    ours = {path.stem: path.read_text("utf-8") for path in files}
    generated = {wrappers.MODULE: wrappers.wrappers_module(), lists.MODULE: lists.lists_module()}
    return {**ours, "xlwings": launcher_module(), "Remedies": _remedies_module(), **generated}


def _remedies_module() -> str:
    literals = {name.upper(): text.replace('"', '""') for name, text in remedies()._asdict().items()}
    constants = (f'Public Const {name} As String = "{text}"' for name, text in literals.items())
    header = 'Attribute VB_Name = "Remedies"', "' Generated from remedies.py.", "Option Explicit"
    return "\n".join([*header, "Option Private Module", *constants])


def ribbon() -> bytes:
    """The ribbon's XML."""
    return lists.with_lists((_EXCEL / "ribbon.xml").read_text("utf-8")).encode()


def build() -> bytes:
    """The content of the add-in's file."""
    with tempfile.TemporaryDirectory() as folder, ExcelFile(xlwings_file(_TEMPLATE)) as template:
        for unused in ("RibbonMyAddin", "Dictionary"):
            template.vba_project().delete_module(unused)
        # We have no forms, and a reference that a computer lacks stops all of the VBA from compiling.
        template.remove_reference("MSForms")
        for name, source in modules().items():
            put_module(template, name, source)
        draft = Path(folder, ADDIN_NAME)
        template.save(draft)
        return _finished(draft)


def put_module(addin: ExcelFile, name: str, source: str) -> None:
    if not source.isascii():
        raise ValueError(f"{name} must be ASCII, or it depends on the computer's code page. Use ChrW.")
    source = "\r\n".join([*source.splitlines(), ""])
    if name in addin.module_names():
        addin.set_module(name, source)
    else:
        addin.vba_project().add_module(name, source)


def _finished(addin: Path) -> bytes:
    """The file with our ribbon, and with our name on its VBA project."""
    content = io.BytesIO()
    with zipfile.ZipFile(addin) as old, zipfile.ZipFile(content, "w") as new:
        ours = {RIBBON_PART: ribbon(), PROJECT_PART: _renamed(old.read(PROJECT_PART))}
        for part in old.infolist():
            new.writestr(part, ours.get(part.filename) or old.read(part))
    return content.getvalue()


def _renamed(project: bytes) -> bytes:
    """Renames a VBA project in both places that name it ([MS-OVBA] 2.3.1 and 2.3.4.2.1.6)."""

    def name_record(name: bytes) -> bytes:
        return struct.pack("<HI", 4, len(name)) + name

    storage = CFB.from_bytes(project)
    directory = decompress(storage.get_stream_in_storage("VBA", "dir"))
    directory = directory.replace(name_record(_TEMPLATE_NAME), name_record(_NAME), 1)
    storage.write_stream_in_storage("VBA", "dir", compress(directory))
    text = storage.get_stream("PROJECT").replace(b'Name="%b"' % _TEMPLATE_NAME, b'Name="%b"' % _NAME)
    # The format allows a blank line only before a section. The template's last one ends up inside one.
    storage.write_stream("PROJECT", re.sub(rb"\r\n\r\n(?!\[)", b"\r\n", text))
    return bytes(storage.to_bytes())
