"""Giving freed memory back to the system."""

import ctypes
import sys

_LEAST_ITEMS = 100_000


def trim_heap(item_count: int) -> None:
    """After a step on many items, return the gaps that its temporary arrays left. glibc would keep them."""
    if item_count >= _LEAST_ITEMS and sys.platform == "linux":
        libc = ctypes.CDLL(None)
        if hasattr(libc, "malloc_trim"):
            libc.malloc_trim(0)
