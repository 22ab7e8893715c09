"""Running a kernel as plain Python, where a small job would end before the compiler does."""

import inspect
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from time import thread_time
from types import FunctionType
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numba.extending import is_jitted

from samewise.engine.core.jit import kernel

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_LONGEST_ARRAY = 100_000


class _Allowance(threading.local):
    """How long kernels may still be interpreted: about half of what it takes to compile them."""

    compiling = False
    seconds = 5.0
    """Shared by all threads."""


def deferred(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Like `kernel`, but unless it is cached already, compile only for a large input or a long job.

    No other kernel may call it. It must keep to 64-bit numbers, on which NumPy and numba agree.
    """
    compiled: Any = kernel(function)

    @cache
    def is_cached() -> bool:
        folder = compiled.stats.cache_path
        return folder is not None and any(Path(folder).glob(f"*.{function.__qualname__}-*.nbi"))

    @wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        if not is_jitted(compiled) or compiled.overloads or is_cached() or not _may_interpret(args):
            return cast("_Result", compiled(*args, **kwargs))
        began = thread_time()
        with np.errstate(all="ignore"):
            result: _Result = _plain(compiled)(*args, **kwargs)
        _Allowance.seconds -= thread_time() - began
        return result

    return call


@contextmanager
def compiling() -> Iterator[None]:
    """Defer nothing in this thread."""
    before, _allowance.compiling = _allowance.compiling, True
    try:
        yield
    finally:
        _allowance.compiling = before


_allowance = _Allowance()


def _may_interpret(arguments: Iterable[object]) -> bool:
    return not _allowance.compiling and _Allowance.seconds > 0 and _longest(arguments) <= _LONGEST_ARRAY


def _longest(values: Iterable[object]) -> int:
    sizes = (_longest(each) if isinstance(each, tuple) else getattr(each, "size", 0) for each in values)
    return max(sizes, default=0)


@cache
def _plain(compiled: Any) -> Callable[..., Any]:
    """Copy a kernel's function, such that the kernels that it calls are plain too."""
    function = compiled.py_func
    called = inspect.getclosurevars(function).globals
    names = function.__globals__ | {name: _plain(each) for name, each in called.items() if is_jitted(each)}
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)
