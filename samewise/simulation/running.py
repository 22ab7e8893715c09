"""Running many trials on all cores."""

import multiprocessing
import os
import signal
from collections.abc import Iterator, Sequence

from samewise.engine.registry import BUILT_IN_STRATEGIES
from samewise.run.warm_up import warm_up
from samewise.simulation.trial import Outcome, Trial


def run_trials(trials: Sequence[Trial], jobs: int | None = None) -> Iterator[Outcome]:
    """Yield the outcomes in order. Apart from their times, they do not depend on `jobs`."""
    strategies = [name for name in BUILT_IN_STRATEGIES if any(trial.strategy == name for trial in trials)]
    warm_up(strategies)  # Compiles once for all processes, and keeps that out of the first round's time.
    jobs = min(jobs or os.cpu_count() or 1, len(trials))
    if jobs <= 1:
        yield from map(Trial.run, trials)
        return
    # numba can abort after a fork.
    with multiprocessing.get_context("spawn").Pool(jobs, _prepare, [strategies]) as pool:
        yield from pool.imap(Trial.run, trials)


def _prepare(strategies: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent takes Ctrl-C, and ends the pool.
    warm_up(strategies)
