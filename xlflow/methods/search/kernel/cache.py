"""Where compiled kernels are kept, and when they go stale.

numba names a cache after the source file's absolute path, and misses changes to a callee in another file.
Ours is named after the source that a module's kernels are compiled from, wherever that is installed.
"""

import hashlib
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
from platformdirs import user_cache_path

_SEARCH = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from xlflow\.methods\.search\.([\w.]+) import (\w+)?", re.MULTILINE)
_REGISTRATION = re.compile(r"^([A-Z_]+)\.register\(", re.MULTILINE)


@cache
def cache_folder() -> Path | None:
    """The folder of all compiled kernels, or None if nothing can be written there."""
    chosen = os.environ.get("XLFLOW_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    folder = (Path(chosen) if chosen else user_cache_path("xlflow", appauthor=False)) / "kernels"
    # On Windows, `tempfile` tries two billion names in a folder that it may not write to.
    probe = folder / f"probe-{os.getpid()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink(missing_ok=True)
    except OSError:
        return None
    return folder


@contextmanager
def our_locator() -> Iterator[None]:
    """Has numba cache the functions declared meanwhile with `Locator`. Other code keeps its own setting."""
    theirs = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
    try:
        yield
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = theirs


class Locator:
    """Tells numba where one kernel is cached. It has the methods of numba's `_CacheLocator`."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file  # numba's warnings name it
        self._line = function.__code__.co_firstlineno
        self._stamp = source_hash(Path(file))
        self._folder = Path(cache_folder() or "", f"{Path(file).stem}-{self._stamp}")

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        return cls(function, file)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._stamp

    def get_disambiguator(self) -> str:
        return str(self._line)


@cache
def source_hash(module: Path) -> str:
    """A hash of every search module whose code can end up in this module's kernels."""
    source = "".join(_source(path) for path in sorted(dependencies(module)))
    return hashlib.sha256(source.encode()).hexdigest()[:12]


def dependencies(module: Path) -> set[Path]:
    """The module and, in turn, the search modules that it imports or that give its `Variants` a body."""
    found, waiting = set(), {module}
    while waiting:
        found.add(path := waiting.pop())
        waiting |= (_imports(path) | _bodies(path)) - found
    return found


@cache
def _imports(module: Path) -> frozenset[Path]:
    found = set()
    for parent, name in _IMPORT.findall(_source(module)):
        path = _SEARCH.joinpath(*parent.split("."))
        found.add((path / name if path.is_dir() else path).with_suffix(".py"))
    return frozenset(found)


@cache
def _bodies(module: Path) -> frozenset[Path]:
    """The modules that register a body for a `Variants` of this one. They are in its folder."""
    source = _source(module)
    return frozenset(
        other
        for other in (module.parent.glob("*.py") if "= Variants(" in source else ())
        if any(name in source for name in _REGISTRATION.findall(_source(other)))
    )


@cache
def _source(module: Path) -> str:
    return module.read_text("utf-8")
