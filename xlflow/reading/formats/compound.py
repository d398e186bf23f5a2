"""One stream of a compound file, the container of .xls workbooks. The layout is Microsoft's [MS-CFB]."""

from collections.abc import Collection, Sequence
from struct import unpack, unpack_from

_SPECIAL_SECTORS = 0xFFFFFFFA
_ENTRY, _SMALL_SECTOR, _SMALL_STREAM = 128, 64, 4096


def read_stream(content: bytes, names: Collection[str]) -> bytes:
    """The first stream with one of these names, in lower case. A damaged file raises anything."""
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, small_table, more = (unpack_from("<I", content, place)[0] for place in (48, 60, 68))
    sectors = memoryview(content)[size:]
    listed = list(_numbers(content[76:512]))
    while more < _SPECIAL_SECTORS and len(listed) * size < len(content):
        *found, more = _numbers(bytes(sectors[more * size : (more + 1) * size]))
        listed += found
    pieces = (sectors[each * size : (each + 1) * size] for each in listed if each < _SPECIAL_SECTORS)
    table = _numbers(b"".join(pieces))

    entries = _chain(sectors, size, table, directory)
    for place in range(0, len(entries), _ENTRY):
        if entries[place : place + 64].decode("utf-16-le", "replace").partition("\0")[0].lower() in names:
            first, length = unpack_from("<II", entries, place + 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, table, first)[:length]
            small = memoryview(_chain(sectors, size, table, unpack_from("<I", entries, 116)[0]))
            links = _numbers(_chain(sectors, size, table, small_table))
            return _chain(small, _SMALL_SECTOR, links, first)[:length]
    raise ValueError("no such stream")


def _numbers(content: bytes) -> Sequence[int]:
    return unpack(f"<{len(content) // 4}I", content)


def _chain(sectors: memoryview, size: int, table: Sequence[int], sector: int) -> bytes:
    pieces: list[memoryview] = []
    while sector < _SPECIAL_SECTORS:
        if len(pieces) * size > len(sectors):
            raise ValueError("the sectors form a loop")
        pieces.append(sectors[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)
