"""Where compiled kernels are kept, and when they go stale.

numba's own cache is named after the source file's absolute path, misses changes to a callee in another file,
needs a folder that it can write to, and has an index that two processes can spoil between them. Ours has one
file for each kernel and signature, named after all that went into it, so it can be moved, shared and shipped.
"""

import hashlib
import os
import pickle
import re
import secrets
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler import CompileResult
from platformdirs import user_cache_path

#: The kernels that came compiled with this Python, if it is the bundle's.
SHIPPED = Path(sys.prefix, "xlflow-kernels")
#: LLVM's name and features for the processor that those are compiled for: any with AVX2.
SHIPPED_PROCESSOR = ("x86-64-v3", "+avx2")
_SHIPPED_NEEDS = {"+avx", "+avx2", "+bmi", "+bmi2", "+f16c", "+fma", "+lzcnt", "+movbe"}

_SEARCH = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from xlflow\.methods\.search\.([\w.]+) import (\w+)?", re.MULTILINE)
_REGISTRATION = re.compile(r"^([A-Z_]+)\.register\(", re.MULTILINE)


def cache_folder() -> Path:
    """The folder for the kernels that are compiled on this computer. It may not exist yet."""
    chosen = os.environ.get("XLFLOW_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return (Path(chosen) if chosen else user_cache_path("xlflow", appauthor=False)) / "kernels"


def shipped_kernels_fit() -> bool:
    """Whether there are shipped kernels, and this processor can run them."""
    return SHIPPED.is_dir() and set(get_host_cpu_features().split(",")) >= _SHIPPED_NEEDS


class KernelCache(NullCache):  # type: ignore[misc]
    """One kernel's cache, as numba's dispatcher uses it. A file that cannot be read or written is a miss."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._folder = _folder_of(Path(sys.modules[function.__module__].__file__ or ""))
        self._name = function.__name__

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        system, *processor = context.codegen().magic_tuple()
        files = [cache_folder() / self._file(signature, system, *processor)]
        if shipped_kernels_fit():
            files.append(SHIPPED / self._file(signature, system, *SHIPPED_PROCESSOR))
        for file in files:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                return CompileResult._rebuild(context, *pickle.loads(file.read_bytes()))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        assert not compiled.library.has_dynamic_globals, f"{self._name} holds an address in this process"
        file = cache_folder() / self._file(signature, *compiled.codegen.magic_tuple())
        draft = file.with_name(f"{secrets.token_hex(4)}.tmp")
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(serialize.dumps(compiled._reduce()))
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def _file(self, signature: Any, *target: str) -> Path:
        key = [sys.implementation.cache_tag, numba.__version__, *target, *map(_described, signature)]
        return Path(self._folder, f"{self._name}-{_hash(' '.join(key))}.nbc")


def ship(target: Path) -> None:
    """Copies the compiled kernels that belong to today's source, as for `SHIPPED`."""
    for name in map(_folder_of, _SEARCH.rglob("*.py")):
        if (cache_folder() / name).is_dir():
            shutil.copytree(cache_folder() / name, target / name)


def _folder_of(module: Path) -> str:
    return f"{module.stem}-{source_hash(module)}"


def _described(kind: Any) -> str:
    """A numba type in full. Its own name does not tell apart two named tuples that are called alike."""
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    python = getattr(kind, "instance_class", tuple)
    fields = getattr(kind, "fields", ())
    return f"{python.__module__}.{python.__name__}{fields}({','.join(map(_described, kind))})"


@cache
def source_hash(module: Path) -> str:
    """A hash of every search module whose code can end up in this module's kernels."""
    source = "".join(_source(path) for path in sorted(dependencies(module) - {Path(__file__)}))
    return _hash(source)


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


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
