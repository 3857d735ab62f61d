"""Compile a kernel on first use and keep the machine code for later processes."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Numba notices a change in a kernel's own file only, not in the kernels that it calls.
_VERSION = zlib.crc32(b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))))


_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True, "forceinline": True}


def kernel(function: _Function) -> _Function:
    """A compiled function that Python may call, and that may make arrays."""
    function.__qualname__ += f"_{_VERSION:08x}"
    try:
        return cast(_Function, njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # Nowhere to write the cache.
        return cast(_Function, njit(nogil=True, **_OPTIONS)(function))


def inner(function: _Function) -> _Function:
    """A part of a kernel that makes no array, so it need not count references. Python must not call it."""
    return cast(_Function, njit(**_INNER_OPTIONS)(function))
