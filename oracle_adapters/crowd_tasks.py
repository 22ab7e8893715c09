"""An outside crowd platform as the oracle, by file: a batch of queries under long leases, as tasks."""

import asyncio
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any

from oracle_adapters.brief import Brief
from oracle_adapters.holdings import Holdings
from oracle_adapters.pacing import Retrier
from oracle_adapters.transport import Lease, Request, Terms, Transport

HOLDER = "crowd-file"

_LARGEST_REQUEST = 1000
_FIRST_WAIT_SECONDS = 120.0
_POLL_SECONDS = 5.0


@asynccontextmanager
async def leased_batch(
    transport: Transport, count: int, *, seconds: float, oracle: str | None = None
) -> AsyncIterator[list[Lease]]:
    """Lease up to `count` queries. They stay leased, unless the block fails before it has passed them on."""
    holdings, batch = Holdings(transport, Retrier()), list[Lease]()
    terms = Terms(seconds=seconds, pooled=True)
    give_up_at = time.monotonic() + _FIRST_WAIT_SECONDS
    try:
        while len(batch) < count:
            wanted = min(count - len(batch), _LARGEST_REQUEST)
            handout = await transport.lease(Request(HOLDER, wanted, _POLL_SECONDS, oracle, terms))
            holdings.add(handout.leases)
            batch += handout.leases
            # A new project may need a while for its first round.
            if handout.done or (not handout.leases and (batch or time.monotonic() > give_up_at)):
                break
        yield batch
    except (Exception, asyncio.CancelledError):
        await holdings.give_back()
        raise


def tasks_of(batch: Sequence[Lease], brief: Brief) -> list[dict[str, Any]]:
    """One flat row for each query, all with the same keys. `samewise import` reads the first four back."""
    sides = [{"left": lease.query.left, "right": lease.query.right} for lease in batch]
    names = dict.fromkeys(name for pair in sides for item in pair.values() for name in brief.fields(item))
    return [
        {"query_id": lease.query.id, "oracle": lease.oracle}
        | {f"{side}_id": item["id"] for side, item in pair.items()}
        | {f"{side}_{name}": item.get(name) for side, item in pair.items() for name in names}
        | {f"text_{side}": brief.text(item) for side, item in pair.items()}
        | {"question": brief.question}
        for lease, pair in zip(batch, sides, strict=True)
    ]
