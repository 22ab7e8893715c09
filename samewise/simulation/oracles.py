"""Simulated sources of answers."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.pairs import pairs_of
from samewise.simulation.noise import NoiseKind, noisy_answers


@dataclass(frozen=True)
class SimulatedOracle:
    """An oracle's price and its faults."""

    noise: float
    """The chance of a random answer (γ)."""
    kind: NoiseKind = "flip"
    cost: float = 1
    cap: float | None = None
    confuses: int = 0
    """How many pairs of true clusters it takes for one: the first two, the next two, and so on."""
    repeats: bool = False
    """Whether it gives a pair the same answer every time, as a model does."""


class Crowd:
    """Answers as the oracles would."""

    def __init__(self, oracles: Mapping[str, SimulatedOracle], truth: Ints, rng: np.random.Generator) -> None:
        self._oracles, self._rng = oracles, rng
        self._seen_as = {
            name: np.where(truth < 2 * oracle.confuses, truth - truth % 2, truth)
            for name, oracle in oracles.items()
        }
        self._given: dict[str, dict[int, float]] = {name: {} for name in oracles}

    def answer(self, name: str, left: Ints, right: Ints) -> Floats:
        """Return one oracle's answers on pairs of item positions."""
        oracle, seen_as = self._oracles[name], self._seen_as[name]
        values = noisy_answers(seen_as[left] == seen_as[right], oracle.noise, oracle.kind, self._rng)
        if not oracle.repeats:
            return values
        return np.array(
            list(map(self._given[name].setdefault, pairs_of(left, right).tolist(), values.tolist()))
        )
