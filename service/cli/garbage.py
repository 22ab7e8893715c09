"""Sparing a command that runs once through a large table the work of Python's cycle collector."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_A_COLLECTION = 200_000


@contextmanager
def rarely_collected() -> Iterator[None]:
    """Each full collection visits every row and every imported module, and one more comes at the exit."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
