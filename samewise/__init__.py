"""Group items by asking people, crowds or models whether two of them are the same."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from samewise.engine.paper.plugins import ClusteringView, StrategyView
    from samewise.errors import ContradictionError, InputError, SamewiseError, UnknownItemError
    from samewise.run.active_clustering import ActiveClustering
    from samewise.run.corrections import Correction
    from samewise.run.settings import Settings
    from samewise.run.values import Accuracy, Answer, ErrorRates, Explanation, Forecast, Match, Query, Status

__all__ = [
    "Accuracy",
    "ActiveClustering",
    "Answer",
    "ClusteringView",
    "ContradictionError",
    "Correction",
    "ErrorRates",
    "Explanation",
    "Forecast",
    "InputError",
    "Match",
    "Query",
    "SamewiseError",
    "Settings",
    "Status",
    "StrategyView",
    "UnknownItemError",
]

# Names load on first use, lightest home first, so that the command line starts without numba.
_HOMES = (
    "errors",
    "run.values",
    "run.corrections",
    "run.settings",
    "run.active_clustering",
    "engine.paper.plugins",
)


def __getattr__(name: str) -> object:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"{__name__}.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
