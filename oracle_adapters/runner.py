"""The loop between a queue and an oracle: lease, ask, answer."""

import asyncio
import logging
import time
from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from oracle_adapters.holdings import Holdings
from oracle_adapters.outbox import Outbox
from oracle_adapters.pacing import Retrier, Throttle, wait_for
from oracle_adapters.protocol import (
    Answer,
    LeaveLease,
    Oracle,
    OracleError,
    OracleUnavailable,
    Query,
    Skip,
    is_image_address,
)
from oracle_adapters.transport import Request, Terms, Transport, TransportError

log = logging.getLogger(__name__)

UNSENT_DIR = Path("samewise-unsent")

# A cancelled poll may have been granted leases that nobody then gives back. So polls are short
# enough to end by themselves within the grace.
_POLL_SECONDS = 2.0
_GRACE_SECONDS = 3.0
_REPORT_SECONDS = 10.0


@dataclass(frozen=True, slots=True)
class Tally:
    """What became of a run's queries."""

    answered: int
    refused: int
    skipped: int

    def __str__(self) -> str:
        return f"{self.answered:,} answered, {self.skipped:,} skipped, {self.refused:,} refused"


def numbered(name: str, count: int) -> list[str]:
    """Names for `count` annotators."""
    return [name] if count == 1 else [f"{name}-{number}" for number in range(1, count + 1)]


async def run_oracle(
    oracle: Oracle,
    transport: Transport,
    *,
    annotators: Sequence[str] = ("oracle",),
    oracle_name: str | None = None,
    concurrency: int = 1,
    batch: int = 1,
    rate: float | None = None,
    stop: asyncio.Event | None = None,
    unsent_dir: Path = UNSENT_DIR,
) -> Tally:
    """Answer the project's queries until it is done, `stop` is set or the task is cancelled.

    Each annotator works on `concurrency` queries at once and leases `batch` at a time; together they
    start at most `rate` a second. `oracle_name` picks one of the project's `oracles`.
    However the run ends, its leases are given back and its answers delivered, or saved in `unsent_dir`.
    """
    if isinstance(annotators, str) or not annotators:
        raise ValueError("annotators must be a list of one or more names")
    if concurrency < 1 or batch < 1 or (rate is not None and not rate > 0):
        raise ValueError("concurrency, batch and rate must be positive")
    terms = getattr(oracle, "lease_terms", Terms())
    requests = [Request(annotator, batch, _POLL_SECONDS, oracle_name, terms) for annotator in annotators]
    run = _Run(oracle, transport, Throttle(rate), unsent_dir)
    async with oracle if isinstance(oracle, AbstractAsyncContextManager) else nullcontext():
        return await run.until_done(requests * concurrency, stop or asyncio.Event())


class _Run:
    def __init__(self, oracle: Oracle, transport: Transport, throttle: Throttle, unsent_dir: Path) -> None:
        self._oracle = oracle
        self._transport = transport
        self._throttle = throttle
        self._retrying = Retrier()
        self._holdings = Holdings(transport, self._retrying)
        self._outbox = Outbox(transport, self._retrying, unsent_dir)
        self._stopping = asyncio.Event()
        self._skipped = 0

    async def until_done(self, requests: Sequence[Request], stop: asyncio.Event) -> Tally:
        await self._outbox.send_saved()
        working = [asyncio.create_task(self._annotate(request)) for request in requests]
        chores = [
            asyncio.create_task(wait_for(stop, None)),
            asyncio.create_task(self._outbox.send_forever()),
            asyncio.create_task(self._holdings.renew_forever()),
            asyncio.create_task(self._report_forever(requests[0].oracle or self._transport.project)),
        ]
        try:
            # Only a finished project, a stop or an error ends any of these, and each ends the run.
            ended, _ = await asyncio.wait(working + chores, return_when=asyncio.FIRST_COMPLETED)
            for task in ended:
                task.result()
        finally:
            try:
                await self._stop(working, chores)
                await self._hand_in()
            finally:
                self._outbox.save_unsent()
        return self._tally()

    def _tally(self) -> Tally:
        return Tally(self._outbox.stored, self._outbox.refused, self._skipped)

    async def _report_forever(self, name: str) -> None:
        while True:
            before = self._tally()
            await asyncio.sleep(_REPORT_SECONDS)
            if self._tally() != before:
                log.info("%s: %s so far.", name, self._tally())

    async def _annotate(self, request: Request) -> None:
        while await self._wait_for_turn():
            poll_ends = time.monotonic() + request.wait
            handout = await self._retrying(partial(self._transport.lease, request))
            if handout.done:
                return
            self._holdings.add(handout.leases)
            await self._ask_all([lease.query for lease in handout.leases])
            # No new work while answers are stuck: they would only pile up.
            await self._outbox.flush()
            if not handout.leases:  # An annotator who may take nothing more is told so at once.
                await wait_for(self._stopping, poll_ends - time.monotonic())

    async def _wait_for_turn(self) -> bool:
        """False means that the run is stopping."""
        while not self._stopping.is_set() and (delay := self._throttle.delay()) > 0:
            await wait_for(self._stopping, delay)
        return not self._stopping.is_set()

    async def _ask_all(self, queries: Sequence[Query]) -> None:
        try:
            for query in queries:
                if await self._wait_for_turn() and query.id in self._holdings:
                    self._throttle.note_start()
                    await self._ask(query)
                    self._throttle.note_success()
        except OracleUnavailable as error:
            self._throttle.rest(error.retry_after)
            log.warning("%s: %s. Trying again in %.1f s.", query.annotator, error, self._throttle.delay())
            await self._holdings.give_back(query.id for query in queries)

    async def _ask(self, query: Query) -> None:
        try:
            reply = await self._oracle.answer(await self._with_images(query))
        except LeaveLease:
            self._holdings.drop(query.id)
            return
        if isinstance(reply, Skip) and reply.fault:
            raise OracleError(reply.fault)
        if reply is None or isinstance(reply, Skip):
            await self._holdings.release(query.id, reply or Skip())
            self._skipped += 1
        else:
            self._outbox.put(query.id, reply if isinstance(reply, Answer) else Answer(reply))
            self._holdings.drop(query.id)

    async def _with_images(self, query: Query) -> Query:
        if not (field := getattr(self._oracle, "wanted_image_field", None)):
            return query
        images = {}
        for side, name in (("left", query.left.get(field)), ("right", query.right.get(field))):
            if name and not is_image_address(name):
                images[side] = await self._retrying(partial(self._transport.image, query.id, side, str(name)))
        return replace(query, images={side: image for side, image in images.items() if image})

    async def _stop(self, working: list[asyncio.Task[None]], chores: list[asyncio.Task[None]]) -> None:
        """Give answers under way, which may be paid for, a moment to arrive."""
        self._stopping.set()
        try:
            await asyncio.wait(working, timeout=_GRACE_SECONDS)
        finally:
            for task in working + chores:
                task.cancel()
            await asyncio.gather(*working, *chores, return_exceptions=True)

    async def _hand_in(self) -> None:
        # If this fails too, the answers are saved and the leases expire.
        for step in (self._outbox.flush, self._holdings.give_back):
            with suppress(TimeoutError, TransportError):
                async with asyncio.timeout(_GRACE_SECONDS):
                    await step()
