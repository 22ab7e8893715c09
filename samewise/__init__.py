"""Group items by asking people, crowds or models whether two of them are the same."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from samewise._active import ActiveClustering
    from samewise._corrections import Correction
    from samewise._errors import ContradictionError, InputError, SamewiseError, UnknownItemError
    from samewise._records import Answer, ErrorRates, Query, Status
    from samewise._settings import Settings
    from samewise.engine.plugins import ClusteringView, StrategyView

__all__ = [
    "ActiveClustering",
    "Answer",
    "ClusteringView",
    "ContradictionError",
    "Correction",
    "ErrorRates",
    "InputError",
    "Query",
    "SamewiseError",
    "Settings",
    "Status",
    "StrategyView",
    "UnknownItemError",
]

# Names load on first use, lightest home first, so that the command line starts without numba.
_HOMES = ("_errors", "_records", "_corrections", "_settings", "_active", "engine.plugins")


def __getattr__(name: str) -> object:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"{__name__}.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
