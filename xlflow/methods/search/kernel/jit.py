"""How kernels are compiled.

Kernels never allocate: their drivers hand them buffers. That lets them run without numba's reference
counting, which would otherwise cost more than the work in a short function.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding as llvm
from numba.core import event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Flags, compile_extra
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable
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


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A compiled function that Python calls. It is cached, and runs without the interpreter lock."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, _nrt=False, error_model="numpy")(function)
    compiled._cache = KernelCache(function)
    return cast(Callable[P, R], compiled)


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """A part of a kernel, compiled into whatever calls it."""
    _declare(function, lambda _: function)
    return function


class Variants(Generic[P, R]):
    """A part of a kernel with a body for each class of its first argument, a named tuple.

    The choice is made when compiling. Passing the body as an argument instead would defeat the cache.
    """

    def __init__(self, declaration: Callable[P, R]) -> None:
        self._bodies: dict[type, Callable[..., R]] = {}
        _declare(declaration, lambda types: self._bodies[types[0].instance_class])

    def register(self, kind: type, body: Callable[..., R]) -> None:
        self._bodies[kind] = body


def _declare(function: Callable[..., Any], body_for: Callable[[Any], Callable[..., Any]]) -> None:
    """Lets kernels call `function`, and inlines the body that suits the types of the arguments.

    numba's `overload` would do, but takes half as long again: it makes optimised machine code of every part,
    which nothing calls, and does so once for each kind of caller.
    """

    @wraps(function)
    def signature(*types: Any) -> Any:
        return _compile_part(body_for(types), types).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        part = _compile_part(body_for(signature.args), signature.args)
        context.add_linking_libs([part.library])
        return context.call_internal(builder, part.fndesc, signature, arguments)

    type_callable(function)(lambda _: signature)
    lower_builtin(function, numba.types.VarArg(numba.types.Any))(call)


@cache
def _compile_part(body: Callable[..., Any], types: tuple[Any, ...]) -> Any:
    flags, target = Flags(), cpu_target.target_context
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.forceinline = True
    flags.nrt, flags.error_model = False, "numpy"
    library = _PartLibrary(target.codegen(), body.__qualname__)
    return compile_extra(cpu_target.typing_context, target, body, types, None, flags, {}, library)


class _PartLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A part's LLVM code, simplified for kernels to link in. Only they are vectorised and made machine code.

    Simplifying only whole kernels would compile sooner still, but makes some searches a quarter slower.
    """

    def add_llvm_module(self, module: Any) -> None:
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self.codegen._pass_builder())
        self._final_module.link_in(module)

    def _optimize_final_module(self) -> None:
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.run(self._final_module, self.codegen._pass_builder())
        self._optimize_functions(self._final_module)

    def _finalize_final_module(self) -> None:
        self._finalized = True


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
