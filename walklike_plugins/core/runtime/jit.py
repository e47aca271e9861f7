"""The one way in which a function becomes a compiled kernel."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


class _ForgivingCache(FunctionCache):
    """Numba's disk cache, except that a damaged or unwritable file costs only a compilation."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # Saving reads the index first, which may still be damaged.
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, to run without the GIL, and cache it on disk.

    `parallel` is off because it aborts under concurrent callers and after a fork, and `fastmath`
    because it makes results differ between processors. The cache does not notice a change in
    another file, so a kernel calls only its own module and the hints in `prefetch`, which cannot
    change a result. Kernels allocate nothing, so reference counting is off: it would cost an atomic
    operation at each `graph.field`.
    """
    compiled = numba.njit(function, **_OPTIONS)
    with suppress(RuntimeError, OSError):  # No folder can be written: compile in each process.
        compiled._cache = _ForgivingCache(function)
    return cast(Function, compiled)


def operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Make an operation for kernels from a function that returns its signature and LLVM emitter."""
    return cast(Callable[..., Any], intrinsic(definition))
