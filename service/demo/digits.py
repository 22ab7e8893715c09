"""The demo's items: handwritten digits from the UCI set that ships with scikit-learn."""

from dataclasses import dataclass

import numpy as np
from sklearn.datasets import load_digits


@dataclass(frozen=True)
class Digits:
    """Only the simulated crowd and the score see `truth`."""

    truth: dict[str, int]

    @classmethod
    def sample(cls, count: int, seed: int) -> "Digits":
        digits = load_digits()
        rows = np.random.default_rng(seed).choice(len(digits.target), count, replace=False)
        return cls({f"scan-{number}": int(digits.target[row]) for number, row in enumerate(rows, 1)})
