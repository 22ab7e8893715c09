"""What both judges do when no answer comes of a request."""

import json
import time
from abc import ABC, abstractmethod
from decimal import Decimal
from typing import Any, Self

from oracle_adapters.endpoint import Choked, Endpoint, Forbidden, Limited, Rejected, TimedOut
from oracle_adapters.pacing import SkipWatch
from oracle_adapters.protocol import Answer, Query, Skip

_ATTEMPTS_A_PAIR = 5
# Far longer than the minute that rate limits count in.
_LIMITED_SECONDS = 600.0


class NoAnswer(Exception):  # noqa: N818
    """The judge cannot answer this pair. The reason quotes neither the reply nor the items."""

    def __init__(self, reason: str, cost: Decimal | float | None = None) -> None:
        super().__init__(reason)
        self.cost = cost


class SetupFault(NoAnswer):
    """Nor could it answer any other pair."""


class Judge(ABC):
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._skips = SkipWatch()
        self._failed_at: dict[tuple[frozenset[str], bool], list[float]] = {}

    async def __aenter__(self) -> Self:
        await self._endpoint.__aenter__()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._endpoint.__aexit__(*exception)

    @abstractmethod
    async def _judge(self, query: Query) -> Answer | Skip:
        """Ask the endpoint, and read its reply or raise `NoAnswer`."""

    def _setup(self) -> object:
        """What the judge has learnt about how to ask. A failure under an older setup counts for nothing."""
        return None

    async def _check_others_pass(self, query: Query, failure: Exception) -> None:
        """Before a pair is skipped for good: raise if other pairs would fail too, or mend the setup."""
        if isinstance(failure, Forbidden | Limited):
            raise failure

    async def answer(self, query: Query) -> Answer | Skip:
        try:
            answer = await self._judge_despite_failures(query)
        except NoAnswer as error:
            # Callers of `answer` count on a `Skip` here. Only the runner stops at its fault.
            fault = str(error) if isinstance(error, SetupFault) else None
            self._skips.note_skip(str(error), quietly=bool(fault))
            return Skip(error.cost, fault)
        self._skips.note_success()
        self._failed_at.pop((_pair(query), True), None)
        return answer

    async def _judge_despite_failures(self, query: Query) -> Answer | Skip:
        while True:
            setup = self._setup()
            try:
                return await self._judge(query)
            except (Choked, Limited, Rejected, Forbidden) as error:
                # A pair given back returns to the head of the queue, where it could block all others.
                if isinstance(error, Choked | Limited) and not self._keeps_failing(query, error):
                    raise
                if self._setup() == setup:
                    await self._check_others_pass(query, error)
                if self._setup() == setup:
                    raise NoAnswer(str(error)) from None

    def _keeps_failing(self, query: Query, error: Choked | Limited) -> bool:
        limited = isinstance(error, Limited)
        times = self._failed_at.setdefault((_pair(query), limited), [])
        times.append(time.monotonic())
        return len(times) >= _ATTEMPTS_A_PAIR and (not limited or times[-1] - times[0] >= _LIMITED_SECONDS)


async def exchange(endpoint: Endpoint, request: str) -> Any:
    try:
        content = await endpoint.post(request.encode())
    except TimedOut as error:
        raise TimedOut(f"{error} (a slow model needs a longer --timeout)") from None
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise Choked(f"{endpoint.name} sent a reply that is not JSON") from None


def _pair(query: Query) -> frozenset[str]:
    return frozenset((query.left["id"], query.right["id"]))
