"""Strategies by name. Nothing heavy is imported here, so that settings can be checked without numba."""

from pkgutil import resolve_name
from typing import Any

_STRATEGIES = {
    "maxexp": "samewise.engine.strategies.maxexp:maxexp",
    "frequency": "samewise.engine.strategies.frequency:frequency",
    "uniform": "samewise.engine.strategies.uniform:uniform",
}


def strategy_names() -> list[str]:
    """List every name that the `strategy` setting takes."""
    return list(_STRATEGIES)


def load_strategy(name: str) -> Any:
    """Import the strategy called `name`."""
    return resolve_name(_STRATEGIES[name])
