"""The one way kernels are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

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
        compiled = numba.njit(function, cache=True, **compile_with)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        compiled = numba.njit(function, **compile_with)
    return cast("Callable[_Arguments, _Result]", compiled)
