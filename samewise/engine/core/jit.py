"""The one way kernels are compiled."""

import hashlib
import inspect
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.extending import is_jitted

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compile `function` at its first call, keeping its signature for the type checker.

    Kernels release the GIL, so that a worker's heartbeat goes on and threads can share the cores.
    """
    return _compiled(function)


def inlined(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compile a step of a kernel's inner loop into its caller, which spares counting references to arrays."""
    return _compiled(function, forceinline=True)


def _compiled(function: Callable[_Arguments, _Result], **options: bool) -> Callable[_Arguments, _Result]:
    compile_with = {"nogil": True, "error_model": "numpy", **options}
    try:
        function.__qualname__ += _stamp(function.__globals__)  # The cache's files are named after it.
        compiled = numba.njit(function, cache=True, **compile_with)
    except (RuntimeError, OSError, KeyError):  # No cache can be written, or the source is not at hand.
        compiled = numba.njit(function, **compile_with)
    return cast("Callable[_Arguments, _Result]", compiled)


def _stamp(names: Mapping[str, Any]) -> str:
    """Digest a module, and the kernels and constants that it may have imported.

    numba watches only a kernel's own file, so after an upgrade it would go on running their old versions.
    It also unpickles a stale index before it looks at its age, and fails if a class has moved since.
    """
    parts = [Path(names["__file__"]).read_text(encoding="utf-8")]
    for name, value in names.items():
        if is_jitted(value) and value.__module__ != names["__name__"]:
            parts += [value.__qualname__, inspect.getsource(sys.modules[value.__module__])]
        elif isinstance(value, int | float) and not name.startswith("_"):
            parts.append(repr(value))
    return "_" + hashlib.sha256(repr(parts).encode()).hexdigest()[:8]
