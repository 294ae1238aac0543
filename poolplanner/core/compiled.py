"""The one way that hot loops are compiled.

numba's cache notices changes to a function's own file only, so a kernel never calls one in another module.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

from numba import njit

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use, without the GIL, keeping the machine code on disk where possible.

    A kernel makes no arrays: its caller hands it all that it needs. That way it compiles sooner.
    """
    return _compiled(function)


def inlined(function: _Function) -> _Function:
    """A part of a kernel in the same file, which Python cannot call."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True, cache=False)


def _compiled(function: _Function, cache: bool = True, **options: bool) -> _Function:
    compile_ = partial(njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)
    try:
        return cast(_Function, compile_(cache=cache)(function))
    except RuntimeError:  # No folder is writable: compile in every process instead.
        return cast(_Function, compile_()(function))
