"""An oracle that knows the truth and answers as imperfectly as you like."""

import asyncio
import hashlib
import json
import math
from collections.abc import Collection, Hashable, Iterable, Mapping

import numpy as np

from oracle_adapters.protocol import Item, LeaveLease, OracleError, Query
from samewise.simulation.noise import NoiseKind, check_noise, noisy_answers

# Log-normal with this σ: one answer in twenty takes over three times the mean.
_RESPONSE_SPREAD = 1.0


class SimulatedOracle:
    """Answers from `truth`, which maps each item's id to its cluster.

    `noise` (γ) is the share of answers given at random, `response_seconds` the mean time to answer,
    and `abandon` the share of queries that the annotator walks away from, so that the lease expires.

    A model errs differently from a crowd: a `persistent` oracle gives a pair the same answer every
    time, and each group of clusters in `confused` looks like one cluster to it.
    """

    def __init__(
        self,
        truth: Mapping[str, Hashable],
        *,
        noise: float = 0.2,
        noise_kind: NoiseKind = "flip",
        response_seconds: float = 0.0,
        abandon: float = 0.0,
        persistent: bool = False,
        confused: Iterable[Collection[Hashable]] = (),
        seed: int | None = None,
    ) -> None:
        check_noise(noise, noise_kind)
        if not 0 <= abandon <= 1:
            raise ValueError(f"abandon must be between 0 and 1, not {abandon}")
        if not 0 <= response_seconds < math.inf:
            raise ValueError(f"response_seconds must be 0 or more, not {response_seconds}")
        self._truth = _as_seen(truth, confused)
        self._noise = noise
        self._noise_kind = noise_kind
        self._response_seconds = response_seconds
        self._abandon = abandon
        self._rng = np.random.default_rng(seed)
        self._habit = int(self._rng.integers(2**63)) if persistent else None

    async def answer(self, query: Query) -> float:
        same = self._cluster(query.left) == self._cluster(query.right)
        if self._response_seconds:
            unit_mean = self._rng.lognormal(-(_RESPONSE_SPREAD**2) / 2, _RESPONSE_SPREAD)
            await asyncio.sleep(self._response_seconds * unit_mean)
        if self._rng.random() < self._abandon:
            raise LeaveLease
        return float(noisy_answers(same, self._noise, self._noise_kind, self._rng_for(query)))

    def _rng_for(self, query: Query) -> np.random.Generator:
        if self._habit is None:
            return self._rng
        pair = json.dumps(sorted([query.left["id"], query.right["id"]])).encode()
        return np.random.default_rng([self._habit, int.from_bytes(hashlib.sha256(pair).digest()[:8])])

    def _cluster(self, item: Item) -> Hashable:
        try:
            return self._truth[item["id"]]
        except KeyError:
            raise OracleError(f"the truth has no cluster for item {item['id']!r}") from None


def _as_seen(truth: Mapping[str, Hashable], confused: Iterable[Collection[Hashable]]) -> dict[str, Hashable]:
    looks = {cluster: cluster for cluster in truth.values()}
    for group in confused:
        if unknown := [cluster for cluster in group if cluster not in looks]:
            raise OracleError(f"cannot confuse cluster {unknown[0]!r}: the truth has no such cluster")
        merged = {looks[cluster] for cluster in group}
        shared = next(iter(merged), None)
        looks = {cluster: shared if look in merged else look for cluster, look in looks.items()}
    return {item: looks[cluster] for item, cluster in truth.items()}
