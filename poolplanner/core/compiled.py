"""The one way that hot loops are compiled.

numba's cache notices changes to a function's own file only, so a kernel never calls one in another module.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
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


def awaits_compiling(function: Any) -> bool:
    """Whether a kernel that can be kept on disk is neither there, in its present form, nor in memory."""
    if not hasattr(function, "stats") or function.signatures or function.stats.cache_path is None:
        return False
    source = Path(function.__code__.co_filename)
    indexes = Path(function.stats.cache_path).glob(f"{source.stem}.{function.__name__}-*.nbi")
    return all(index.stat().st_mtime < source.stat().st_mtime for index in indexes)


def _compiled(function: _Function, cache: bool = True, **options: bool) -> _Function:
    compile_ = partial(njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)
    try:
        return cast(_Function, compile_(cache=cache)(function))
    except RuntimeError:  # No folder is writable: compile in every process instead.
        return cast(_Function, compile_()(function))
