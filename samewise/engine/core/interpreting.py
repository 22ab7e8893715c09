"""Running a kernel as plain Python, where a small job would end before the compiler does."""

import inspect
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


class _Allowance:
    """How long this process may still interpret: about half of what it takes to compile instead."""

    seconds = 5.0


def deferred(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Like `kernel`, but unless it is cached already, compile only for a large input or a long job.

    No other kernel may call it. It must keep to 64-bit numbers, on which NumPy and numba agree.
    """
    compiled = kernel(function)
    if not is_jitted(compiled):
        return compiled

    @wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        if not _interprets(compiled, args):
            return compiled(*args, **kwargs)
        began = thread_time()
        with np.errstate(all="ignore"):
            result = _plain(compiled)(*args, **kwargs)
        _Allowance.seconds -= thread_time() - began
        return cast("_Result", result)

    return call


@contextmanager
def compiling() -> Iterator[None]:
    """Defer nothing meanwhile."""
    before, _Allowance.seconds = _Allowance.seconds, 0
    try:
        yield
    finally:
        _Allowance.seconds = before


def _interprets(compiled: Any, arguments: Iterable[object]) -> bool:
    if compiled.overloads or _Allowance.seconds <= 0:
        return False
    return not _is_cached(compiled) and _longest(arguments) <= _LONGEST_ARRAY


@cache
def _is_cached(compiled: Any) -> bool:
    folder, function = compiled.stats.cache_path, compiled.py_func
    index = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}-*.nbi"
    return folder is not None and any(Path(folder).glob(index))


def _longest(values: Iterable[object]) -> int:
    sizes = (
        _longest(each) if isinstance(each, tuple) else each.size
        for each in values
        if isinstance(each, tuple | np.ndarray)
    )
    return max(sizes, default=0)


@cache
def _plain(compiled: Any) -> Callable[..., Any]:
    """Copy a kernel's function, such that the kernels that it calls are plain too."""
    function = compiled.py_func
    called = inspect.getclosurevars(function).globals
    names = function.__globals__ | {name: _plain(each) for name, each in called.items() if is_jitted(each)}
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)
