"""The one way that hot loops are compiled.

numba's cache notices changes to a function's own file only, so a kernel never calls one in another module.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use, without the GIL, keeping the machine code on disk where possible."""
    try:
        return cast(_Function, njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # No folder is writable: compile in every process instead.
        return cast(_Function, njit(nogil=True, error_model="numpy")(function))
