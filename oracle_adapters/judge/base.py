"""What both judges do when no answer comes of a request."""

import json
from abc import ABC, abstractmethod
from collections import Counter
from decimal import Decimal
from typing import Any, Self

from oracle_adapters.endpoint import Choked, Endpoint, Rejected
from oracle_adapters.pacing import SkipWatch
from oracle_adapters.protocol import Answer, Query, Skip

_ATTEMPTS_A_PAIR = 5


class NoAnswer(Exception):  # noqa: N818
    """The judge cannot answer this pair. The reason quotes neither the reply nor the items."""

    def __init__(self, reason: str, cost: Decimal | float | None = None) -> None:
        super().__init__(reason)
        self.cost = cost


class Judge(ABC):
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._skips = SkipWatch()
        self._chokes: Counter[frozenset[str]] = Counter()

    async def __aenter__(self) -> Self:
        await self._endpoint.__aenter__()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._endpoint.__aexit__(*exception)

    @abstractmethod
    async def _judge(self, query: Query) -> Answer | Skip:
        """Ask the endpoint, and read its reply or raise `NoAnswer`."""

    async def answer(self, query: Query) -> Answer | Skip:
        try:
            answer = await self._judge(query)
        except Choked as error:
            # A pair given back returns to the head of the queue, where it could block all others.
            pair = frozenset((query.left["id"], query.right["id"]))
            self._chokes[pair] += 1
            if self._chokes[pair] < _ATTEMPTS_A_PAIR:
                raise
            return self._skip(error)
        except Rejected as error:
            return self._skip(error)
        except NoAnswer as error:
            return self._skip(error, error.cost)
        self._skips.note_success()
        return answer

    def _skip(self, error: Exception, cost: Decimal | float | None = None) -> Skip:
        self._skips.note_skip(str(error))
        return Skip(cost)

    async def _exchange(self, request: str) -> Any:
        content = await self._endpoint.post(request.encode())
        try:
            return json.loads(content)
        except (ValueError, RecursionError):
            raise Choked(f"{self._endpoint.name} sent a reply that is not JSON") from None
