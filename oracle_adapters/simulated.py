"""An oracle that knows the truth and answers as imperfectly as you like."""

import asyncio
import math
from collections.abc import Hashable, Mapping

import numpy as np

from oracle_adapters.protocol import Item, LeaveLease, OracleError, Query
from samewise._noise import NoiseKind, check_noise, noisy_answers

# Log-normal with this σ: one answer in twenty takes over three times the mean.
_RESPONSE_SPREAD = 1.0


class SimulatedOracle:
    """Answers from `truth`, which maps each item's id to its cluster.

    `noise` (γ) is the share of answers given at random, `response_seconds` the mean time to answer,
    and `abandon` the share of queries that the annotator walks away from, so that the lease expires.
    """

    def __init__(
        self,
        truth: Mapping[str, Hashable],
        *,
        noise: float = 0.2,
        noise_kind: NoiseKind = "flip",
        response_seconds: float = 0.0,
        abandon: float = 0.0,
        seed: int | None = None,
    ) -> None:
        check_noise(noise, noise_kind)
        if not 0 <= abandon <= 1:
            raise ValueError(f"abandon must be between 0 and 1, not {abandon}")
        if not 0 <= response_seconds < math.inf:
            raise ValueError(f"response_seconds must be 0 or more, not {response_seconds}")
        self._truth = truth
        self._noise = noise
        self._noise_kind = noise_kind
        self._response_seconds = response_seconds
        self._abandon = abandon
        self._rng = np.random.default_rng(seed)

    async def answer(self, query: Query) -> float:
        same = self._cluster(query.left) == self._cluster(query.right)
        if self._response_seconds:
            unit_mean = self._rng.lognormal(-(_RESPONSE_SPREAD**2) / 2, _RESPONSE_SPREAD)
            await asyncio.sleep(self._response_seconds * unit_mean)
        if self._rng.random() < self._abandon:
            raise LeaveLease
        return float(noisy_answers(same, self._noise, self._noise_kind, self._rng))

    def _cluster(self, item: Item) -> Hashable:
        try:
            return self._truth[item["id"]]
        except KeyError:
            raise OracleError(f"the truth has no cluster for item {item['id']!r}") from None
