"""The least .xlsb workbook, after Microsoft's [MS-XLSB]. LibreOffice reads the format but cannot write it."""

from struct import pack
from zipfile import ZipFile

_SCHEMAS = "http://schemas.openxmlformats.org"
_ERRORS = {"#DIV/0!": 7, "#N/A": 42}
_TYPES = f"""<Types xmlns="{_SCHEMAS}/package/2006/content-types">
<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/xl/worksheets/sheet1.bin" ContentType="application/vnd.ms-excel.worksheet"/></Types>"""


def write_xlsb(path, rows, hidden_rows=(), flow=None):
    """`rows` is {row: {column: value}}, for one sheet "Jobs"."""
    cells = b"".join(
        _record(0, pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in hidden_rows), 0, 0))
        + b"".join(_cell(column, value) for column, value in values.items())
        for row, values in rows.items()
    )
    extent = _record(148, pack("<IIII", 0, max(rows), 0, max(map(max, rows.values()))))
    sheet = _record(156, pack("<II", 0, 1) + _text("rId1") + _text("Jobs"))
    formula = b"\x17" + pack("<H", len(flow or "")) + (flow or "").encode("utf-16-le")
    name = (
        pack("<IBI", 0, 0, 0) + _text("xlflow_flow") + pack("<I", len(formula)) + formula + pack("<Ii", 0, -1)
    )
    with ZipFile(path, "w") as archive:
        archive.writestr("[Content_Types].xml", _TYPES)
        archive.writestr("_rels/.rels", _link("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", _link("worksheet", "worksheets/sheet1.bin"))
        archive.writestr(
            "xl/workbook.bin", _between(131, _between(143, sheet) + _record(39, name) * bool(flow))
        )
        archive.writestr("xl/worksheets/sheet1.bin", _between(129, extent + _between(145, cells)))
    return path


def _link(kind, target):
    return (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{_SCHEMAS}/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>'
    )


def _cell(column, value):
    place = pack("<II", column, 0)
    if value in _ERRORS:
        return _record(3, place + bytes([_ERRORS[value]]))
    return (
        _record(6, place + _text(value)) if isinstance(value, str) else _record(5, place + pack("<d", value))
    )


def _text(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def _between(begin, records):
    return _record(begin) + records + _record(begin + 1)


def _record(kind, body=b""):
    return _number(kind) + _number(len(body)) + body


def _number(number):
    return bytes([number] if number < 0x80 else [number & 0x7F | 0x80, number >> 7])
