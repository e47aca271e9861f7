"""The one way in which a function becomes a compiled kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic

from .cache import cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}
_INLINED: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, to run without the GIL, and cache it on disk.

    `parallel` is off because it aborts under concurrent callers and after a fork, and `fastmath`
    because it makes results differ between processors. Kernels allocate nothing, so reference
    counting is off: it would cost an atomic operation at each `graph.field`.
    """
    compiled = numba.njit(function, **_OPTIONS)
    cache_on_disk(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Make `function` a part of the kernels that call it. Python cannot call it.

    Where one of its arguments is None, a branch for `is not None` is not compiled at all.
    """
    return cast(Function, numba.njit(function, **_OPTIONS, **_INLINED))


def operation(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Make an operation for kernels from a function that returns its signature and LLVM emitter."""
    return cast(Callable[..., Any], intrinsic(definition))
