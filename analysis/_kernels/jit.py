"""Compile a kernel on first use and keep the machine code for later processes."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Numba notices a change in a kernel's own file only, not in the functions that it calls.
_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_VERSION = zlib.crc32(b"".join(file.read_bytes() for file in _SOURCES))

# Dividing by zero gives infinity, as in NumPy. A multiplication and an addition may be fused, and nothing reordered.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: _Function) -> _Function:
    """A compiled function that Python calls. It needs a twin in the `plain` package beside it."""
    function.__qualname__ += f"_{_VERSION:08x}"
    try:
        compiled = njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # Nowhere to write the cache.
        compiled = njit(nogil=True, **_OPTIONS)(function)
    return cast(_Function, compiled)


def inner(function: _Function) -> _Function:
    """A part of a kernel, compiled into it. Called from Python, it is an ordinary function."""
    return cast(_Function, register_jitable(forceinline=True, **_OPTIONS)(function))
