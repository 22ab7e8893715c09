"""Strategies and clustering algorithms by name: the built-in ones, and those of installed plug-ins.

Nothing heavy is imported here, so that settings can be checked without numba.
"""

from collections.abc import Callable
from importlib.metadata import entry_points
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from samewise.engine.core.method import Method

STRATEGY_PLUGINS = "samewise.strategies"
CLUSTERER_PLUGINS = "samewise.clusterers"
MAX_GROUP = 16
"""The most pairs in one grid."""

# Each is the function of that name in the module of that name under `strategies`.
PAPER_STRATEGIES = (
    "maxexp",
    "maxmin",
    "uncertainty",
    "frequency",
    "uniform",
    "maxexp_sample",
    "maxexp_edge",
    "maxexp_edge_sample",
    "maxexp_info",
)
BUILT_IN_STRATEGIES = ("bayes", *PAPER_STRATEGIES)


def plugin_names(group: str) -> list[str]:
    """List the plug-ins that installed packages offer in an entry point group."""
    return sorted(entry_points(group=group).names)


def load_plugin(group: str, name: str) -> Any:
    """Import a plug-in."""
    return entry_points(group=group)[name].load()


def load_bayes() -> Callable[..., "Method"]:
    """Import the method behind the strategy `bayes`."""
    method: Callable[..., Method] = resolve_name("samewise.engine.bayes:Bayes")
    return method


def load_paper_strategy(name: str) -> Any:
    """Import one of `PAPER_STRATEGIES`."""
    return resolve_name(f"samewise.engine.paper.strategies.{name}:{name}")
