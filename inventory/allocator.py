"""Less memory held by glibc's allocator, which serves NumPy's arrays. Other systems' allocators are left alone."""

import ctypes
import platform

# From glibc's malloc.h. See mallopt(3).
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
_M_ARENA_MAX = -8
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_one_heap() -> None:
    """Call before any thread starts.

    By default each thread gets a heap of its own, which stays as large as the most that the thread ever needed. A
    server's threads take turns at the engine, so each would keep room for a whole analysis.
    """
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def keep_large_blocks_apart() -> None:
    """Blocks of a megabyte or more go back to the system when freed, instead of leaving gaps in the heap.

    Each takes longer to allocate. That suits a server, whose caches mix a few large arrays with very many small ones.
    """
    if _GLIBC:
        _GLIBC.mallopt(_M_MMAP_THRESHOLD, 1 << 20)
        # It no longer follows the other by itself, and at its default the heap's end would shrink and grow all day.
        _GLIBC.mallopt(_M_TRIM_THRESHOLD, 16 << 20)


def return_free_memory() -> None:
    """Give the heap's gaps back to the system, before work that needs blocks too large to fit in them."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)
