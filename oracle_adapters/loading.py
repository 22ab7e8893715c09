"""Find a user's own adapter by `MODULE:NAME` or `FILE.py:NAME`."""

import importlib
import inspect
import sys
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from oracle_adapters.protocol import Oracle, OracleError, Query, Reply


@dataclass(frozen=True)
class _FunctionOracle:
    function: Callable[[Query], Awaitable[Reply]]

    async def answer(self, query: Query) -> Reply:
        return await self.function(query)


def load_oracle(reference: str, options: Mapping[str, Any]) -> Oracle:
    """`NAME` is an oracle, a class or factory to call with `options`, or an async function of a query."""
    found = _find(reference)
    if callable(found) and not inspect.iscoroutinefunction(found):
        try:
            inspect.signature(found).bind(**options)
        except TypeError as error:
            raise OracleError(f"cannot make an oracle from {reference}: {error}") from None
        found = found(**options)
    elif options:
        raise OracleError(f"{reference} takes no options: only a class or a factory does")
    if inspect.iscoroutinefunction(found):
        return _FunctionOracle(found)
    if not inspect.iscoroutinefunction(getattr(found, "answer", None)):
        raise OracleError(f"{reference} is not an oracle: it needs `async def answer(self, query)`")
    return cast(Oracle, found)


def _find(reference: str) -> Any:
    source, _, name = reference.rpartition(":")
    if not source or not name:
        raise OracleError(f"name an adapter as MODULE:NAME or FILE.py:NAME, not {reference!r}")
    namespace = _run_file(Path(source)) if source.endswith(".py") else _import(source)
    if name not in namespace:
        raise OracleError(f"{source} defines no {name!r}")
    return namespace[name]


def _run_file(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise OracleError(f"there is no file {path}")
    _search_last(path.resolve().parent)
    # Under a name of its own, since the file may well be called `worker.py` or `random.py`.
    loader = SourceFileLoader(f"samewise_adapter_{path.stem}", str(path))
    module = sys.modules[loader.name] = ModuleType(loader.name)
    module.__file__ = loader.path
    loader.exec_module(module)
    return vars(module)


def _import(module: str) -> dict[str, Any]:
    _search_last(Path.cwd())
    try:
        return vars(importlib.import_module(module))
    except ModuleNotFoundError as error:
        raise OracleError(f"cannot import {module}: {error}") from None


def _search_last(folder: Path) -> None:
    """Let the adapter import its neighbours, without their hiding an installed package."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
