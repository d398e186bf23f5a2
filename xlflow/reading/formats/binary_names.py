"""The markers of an .xls or .xlsb workbook, which calamine does not give. See [MS-XLS] and [MS-XLSB]."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from struct import unpack_from

from xlflow.cells.grid import Area, Spot
from xlflow.cells.markers import PREFIX, Markers

#: The sheet's place in the workbook, the name, and the formula.
Name = tuple[int, str, bytes]

_XLS_NAME, _XLSB_NAME = 0x18, 39
_TEXT, _WHOLE, _NUMBER, _CELL, _AREA = 0x17, 0x1E, 0x1F, 0x3A, 0x3B
#: The higher bits say whether a reference is relative.
_COLUMN_BITS = 0x3FFF


def xls_markers(records: Iterable[tuple[int, bytes]]) -> dict[int, Markers]:
    def names() -> Iterator[Name]:
        for body in (body for kind, body in records if kind == _XLS_NAME):
            name, end = _xls_text(body, 14, body[3])
            yield unpack_from("<H", body, 8)[0] - 1, name, body[end:]

    return _markers(names(), is_xls=True)


def xlsb_markers(records: Iterable[tuple[int, bytes]]) -> dict[int, Markers]:
    def names() -> Iterator[Name]:
        for body in (body for kind, body in records if kind == _XLSB_NAME):
            sheet, length = unpack_from("<II", body, 5)
            end = 13 + 2 * length
            yield sheet, body[13:end].decode("utf-16-le", "replace"), body[end + 4 :]

    return _markers(names(), is_xls=False)


def _markers(names: Iterable[Name], *, is_xls: bool) -> dict[int, Markers]:
    markers: dict[int, dict[str, Area | str | float | None]] = defaultdict(dict)
    for sheet, name, formula in names:
        if name.startswith(PREFIX) and formula:
            markers[sheet][name.removeprefix(PREFIX)] = _marker(formula, is_xls=is_xls)
    return dict(markers)


def _marker(formula: bytes, *, is_xls: bool) -> Area | str | float | None:
    kind, row = formula[0], "H" if is_xls else "I"
    if kind == _TEXT and is_xls:
        return _xls_text(formula, 2, formula[1])[0]
    if kind == _TEXT:
        return formula[3 : 3 + 2 * unpack_from("<H", formula, 1)[0]].decode("utf-16-le", "replace")
    if kind in (_WHOLE, _NUMBER):
        return float(unpack_from("<H" if kind == _WHOLE else "<d", formula, 1)[0])
    if kind == _CELL:
        top, left = bottom, right = unpack_from(f"<{row}H", formula, 3)
    elif kind == _AREA:
        top, bottom, left, right = unpack_from(f"<2{row}2H", formula, 3)
    else:
        return None
    return Area(Spot(top, left & _COLUMN_BITS), Spot(bottom, right & _COLUMN_BITS))


def _xls_text(body: bytes, place: int, length: int) -> tuple[str, int]:
    """The text, and the place after it. Its first byte says whether a letter takes one byte or two."""
    is_wide = body[place] & 1
    end = place + 1 + (length << is_wide)
    return body[place + 1 : end].decode("utf-16-le" if is_wide else "latin-1", "replace"), end
