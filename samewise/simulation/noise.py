"""The noise of simulated answers, shared by `samewise simulate` and the simulated oracle."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

NoiseKind = Literal["paper", "mild", "flip"]
NOISE_KINDS: tuple[NoiseKind, ...] = get_args(NoiseKind)

# `paper` is the paper's text, `mild` its published runs, and `flip` a yes/no annotator.
_NOISY_SIZES: dict[NoiseKind, tuple[float, float]] = {
    "paper": (0.1, 1.0),
    "mild": (0.15, 0.5),
    "flip": (1.0, 1.0),
}


def check_noise(noise: float, kind: NoiseKind) -> None:
    """Raise ValueError unless `noise` is a probability and `kind` is known."""
    if not 0 <= noise <= 1:
        raise ValueError(f"noise must be between 0 and 1, not {noise}")
    if kind not in NOISE_KINDS:
        raise ValueError(f"unknown kind of noise {kind!r}: choose from {', '.join(NOISE_KINDS)}")


def noisy_answers(
    same: ArrayLike, noise: float, kind: NoiseKind, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Answer each pair: +1 where `same` is true, else -1, but at random with probability `noise` (γ).

    A random answer has a random sign, so `noise / 2` of all answers point the wrong way.
    """
    check_noise(noise, kind)
    truth = np.where(same, 1.0, -1.0)
    is_noisy, sign, size = rng.random((3, *truth.shape))
    smallest, largest = _NOISY_SIZES[kind]
    random_answers = np.where(sign < 0.5, -1.0, 1.0) * (largest - size * (largest - smallest))
    return np.where(is_noisy < noise, random_answers, truth)
