"""How kernels are compiled.

Kernels never allocate: their drivers hand them buffers. That lets them run without numba's reference
counting, which would otherwise cost more than the work in a short function.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from xlflow.methods.core.run import Run
from xlflow.methods.search.kernel.cache import KernelCache

P = ParamSpec("P")
R = TypeVar("R")

Array = NDArray[Any]
#: Named numbers that kernels and Python can both change in place.
Record = Any

#: The work of one iteration, in units of about a nanosecond: one operation placed, in one or all lanes.
ITERATION = 2_000_000

_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A compiled function that Python calls. It is cached, and runs without the interpreter lock."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return cast(Callable[P, R], compiled)


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """A part of a kernel, compiled into whatever calls it."""
    return cast(Callable[P, R], register_jitable(forceinline=True, **_OPTIONS)(function))


class Variants(Generic[P, R]):
    """A part of a kernel with a body for each class of its first argument, a named tuple.

    The choice is made when compiling. Passing the body as an argument instead would defeat the cache.
    """

    def __init__(self, declaration: Callable[P, R]) -> None:
        self._bodies: dict[type, Callable[..., R]] = {}

        @wraps(declaration)
        def choose(*types: Any) -> Callable[..., R]:
            return self._bodies[types[0].instance_class]

        overload(declaration, jit_options={"forceinline": True, **_OPTIONS}, strict=False)(choose)

    def register(self, kind: type, body: Callable[..., R]) -> None:
        self._bodies[kind] = body


def record(**fields: float) -> Record:
    """A `Record` with these fields, each a 64-bit float or integer like its first value."""
    kinds = [(name, "f8" if isinstance(value, float) else "i8") for name, value in fields.items()]
    return cache_padded_copy(np.array([tuple(fields.values())], dtype=np.dtype((np.record, kinds))))[0]


def cache_padded_copy(array: Array) -> Array:
    """A copy that shares no cache line with anything else, so that threads do not slow each other."""
    margin = 1 + 128 // array.itemsize
    spaced = np.zeros(array.size + 2 * margin, array.dtype)[margin:-margin].reshape(array.shape)
    spaced[:] = array
    return spaced


@inner
def copy(source: Array, target: Array) -> None:
    """`target[:] = source`, without the temporary array that numba would allow for."""
    for index in range(len(source)):
        target[index] = source[index]


@contextmanager
def compiling(run: Run) -> Iterator[None]:
    """Wraps the first calls of kernels: stops the run's clock, and reports if they are not in the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            run.report(compiling=True)

        def on_end(self, _: object) -> None:
            pass

    with run.clock_stopped(), event.install_listener("numba:compile", Listener()):
        yield
