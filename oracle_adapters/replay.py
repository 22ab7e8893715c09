"""An oracle that answers from a recording."""

import random
from collections import defaultdict
from collections.abc import Iterable

from oracle_adapters.protocol import Query


class ReplayOracle:
    """Draws one of the pair's recorded `(left, right, value)` answers, with replacement.

    A pair that the recording lacks is skipped, never made up.
    """

    def __init__(self, answers: Iterable[tuple[str, str, float]], *, seed: int | None = None) -> None:
        self._recorded: defaultdict[frozenset[str], list[float]] = defaultdict(list)
        for left, right, value in answers:
            self._recorded[frozenset((left, right))].append(value)
        self._rng = random.Random(seed)

    async def answer(self, query: Query) -> float | None:
        values = self._recorded.get(frozenset((query.left["id"], query.right["id"])))
        return self._rng.choice(values) if values else None
