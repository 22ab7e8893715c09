"""An outside crowd platform as the oracle: each query goes out as a signed webhook.

The answers do not come back through here. The platform posts them to the service's callback route.
"""

import asyncio
import json
import logging
from datetime import UTC, datetime
from typing import Self

from standardwebhooks import Webhook
from standardwebhooks.webhooks import EmptyWebhookSecretError

from oracle_adapters.brief import Brief
from oracle_adapters.endpoint import Endpoint, Rejected
from oracle_adapters.pacing import LONGEST_REST, SkipWatch, backoff
from oracle_adapters.protocol import LeaveLease, OracleError, OracleUnavailable, Query
from oracle_adapters.transport import Terms

log = logging.getLogger(__name__)

_REPLY_SECONDS = 30.0


class CrowdOracle:
    """Keeps up to `outstanding` queries with the platform at `url`, each for up to `lease_seconds`.

    `secret` is the project's crowd secret (`whsec_...`), and signs by the Standard Webhooks scheme.
    """

    def __init__(
        self,
        url: str,
        secret: str,
        *,
        project: str,
        outstanding: int = 100,
        lease_seconds: float = 3600.0,
        brief: Brief | None = None,
    ) -> None:
        self.lease_terms = Terms(seconds=lease_seconds, max_held=outstanding, pooled=True)
        self._endpoint = Endpoint(url, timeout=_REPLY_SECONDS)
        self._project = project
        self._brief = brief or Brief()
        self._skips = SkipWatch()
        try:
            self._signer = Webhook(secret)
        except (ValueError, EmptyWebhookSecretError):
            raise OracleError("the crowd secret must be whsec_ followed by base64") from None

    async def __aenter__(self) -> Self:
        await self._endpoint.__aenter__()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._endpoint.__aexit__(*exception)

    async def answer(self, query: Query) -> None:
        try:
            await self._deliver(query.id, self._event(query))
        except Rejected as error:
            self._skips.note_skip(str(error))
            return
        self._skips.note_success()
        raise LeaveLease

    def _event(self, query: Query) -> bytes:
        data = {
            "project": self._project,
            "query_id": query.id,
            "question": self._brief.question,
            "instructions": self._brief.instructions,
            "left": {"id": query.left["id"]} | self._brief.fields(query.left),
            "right": {"id": query.right["id"]} | self._brief.fields(query.right),
            "lease_seconds": self.lease_terms.seconds,
        }
        return json.dumps(
            {"type": "query.leased", "timestamp": datetime.now(UTC).isoformat(), "data": data}
        ).encode()

    async def _deliver(self, query_id: str, event: bytes) -> None:
        # The lease is kept meanwhile. A failed attempt may have arrived, and only the same id tells
        # the platform that the next one is no second task to pay for.
        for delay in backoff(LONGEST_REST):
            try:
                await self._endpoint.post(event, self._signature(query_id, event))
                return
            except OracleUnavailable as error:
                pause = max(delay, error.retry_after)
                log.warning("%s. Trying again in %.1f s.", error, pause)
                await asyncio.sleep(pause)

    def _signature(self, query_id: str, event: bytes) -> dict[str, str]:
        now = datetime.now(UTC)
        return {
            "webhook-id": query_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": self._signer.sign(query_id, now, event.decode()),
        }
