"""Group items by asking people, crowds or models whether two of them are the same."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from samewise._active import ActiveClustering
    from samewise._errors import InputError, SamewiseError, UnknownItemError
    from samewise._records import Answer, Query, Status
    from samewise._settings import Settings

__all__ = [
    "ActiveClustering",
    "Answer",
    "InputError",
    "Query",
    "SamewiseError",
    "Settings",
    "Status",
    "UnknownItemError",
]

# Names load on first use, so that the command line and the client start without numba.
_HOMES = {
    "ActiveClustering": "_active",
    "Answer": "_records",
    "InputError": "_errors",
    "Query": "_records",
    "SamewiseError": "_errors",
    "Settings": "_settings",
    "Status": "_records",
    "UnknownItemError": "_errors",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
