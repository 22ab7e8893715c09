"""Answers on their way to the log. One that cannot be delivered waits on disk for the next run."""

import asyncio
import json
import logging
import os
import uuid
from decimal import Decimal
from functools import partial
from pathlib import Path

from oracle_adapters.pacing import Retrier
from oracle_adapters.protocol import Answer, OracleError
from oracle_adapters.transport import Transport

log = logging.getLogger(__name__)

_LARGEST_BATCH = 500


class Outbox:
    """Sends answers as they come. Those that arrive during a request share the next one."""

    def __init__(self, transport: Transport, retrying: Retrier, unsent_dir: Path) -> None:
        self.stored = 0
        self.refused = 0
        self._transport = transport
        self._retrying = retrying
        self._folder = unsent_dir / transport.project
        self._waiting: list[tuple[str, Answer]] = []
        self._sending = asyncio.Lock()
        self._filled = asyncio.Event()

    def put(self, query_id: str, answer: Answer) -> None:
        self._waiting.append((query_id, answer))
        self._filled.set()

    async def flush(self) -> None:
        """Return once every answer put so far is stored or refused."""
        goal = self.stored + self.refused + len(self._waiting)
        while self.stored + self.refused < goal:
            async with self._sending:
                if self.stored + self.refused < goal:
                    await self._send_batch()

    async def send_forever(self) -> None:
        while True:
            await self._filled.wait()
            self._filled.clear()
            await self.flush()

    async def _send_batch(self) -> None:
        # The batch stays listed until the reply is in, so a failure or a cancellation cannot lose it.
        batch = self._waiting[:_LARGEST_BATCH]
        receipt = await self._retrying(partial(self._transport.submit, batch))
        del self._waiting[: len(batch)]
        self.stored += receipt.stored
        self.refused += len(receipt.refusals)
        for reason in set(receipt.refusals):
            log.warning("%d answers were refused: %s", receipt.refusals.count(reason), reason)

    async def send_saved(self) -> None:
        """Deliver what earlier runs could not. Query ids keep a second delivery from counting."""
        for path in sorted(self._folder.glob("*.json")):
            for query_id, answer in _read_saved(path):
                self.put(query_id, answer)
            log.info("Sending the answers saved in %s", path)
            await self.flush()
            path.unlink(missing_ok=True)

    def save_unsent(self) -> None:
        if not self._waiting:
            return
        rows = [
            {"query_id": query_id, "value": float(answer.value), "cost": _text(answer.cost)}
            for query_id, answer in self._waiting
        ]
        path = self._folder / f"{uuid.uuid4().hex}.json"
        try:
            _write_whole(path, json.dumps(rows))
        except OSError as error:
            log.error("Could not deliver these answers, nor save them (%s): %s", error, json.dumps(rows))
        else:
            log.error("Could not deliver %d answers. The next run sends them from %s", len(rows), path)


def _read_saved(path: Path) -> list[tuple[str, Answer]]:
    try:
        return [
            (row["query_id"], Answer(row["value"], row["cost"] and Decimal(row["cost"])))
            for row in json.loads(path.read_bytes())
        ]
    except FileNotFoundError:  # Another runner in this folder has just delivered it.
        return []
    except (ValueError, TypeError, KeyError, ArithmeticError):
        raise OracleError(f"{path} is not a file of saved answers: mend it or move it away") from None


def _text(cost: Decimal | float | None) -> str | None:
    return None if cost is None else str(cost)


def _write_whole(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".tmp")
    with draft.open("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
