"""Compiling the kernels ahead of the first real round."""

from collections.abc import Iterable

from samewise.engine.core.interpreting import compiling
from samewise.run.active_clustering import ActiveClustering


def warm_up(strategies: Iterable[str] = ("bayes", "maxexp")) -> None:
    """Run a tiny project with each strategy, which compiles its kernels or loads them from the cache.

    The default ones share their kernels with all others but `maxexp_info`.
    """
    with compiling():
        for strategy in strategies:
            rehearse(strategy)


def rehearse(strategy: str) -> None:
    """Run a tiny project, which imports what a strategy needs and loads those kernels that are cached."""
    run = ActiveClustering([str(number) for number in range(12)], strategy=strategy, seed=0)
    for _ in range(4):
        for query in run.ask(10):
            run.tell(query.left, query.right, 1 if int(query.left) % 3 == int(query.right) % 3 else -1)
    run.confidence_array()
