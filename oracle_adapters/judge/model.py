"""A model behind a chat endpoint, spoken to in the dialect that it turns out to accept."""

import json
import logging
from typing import Any

from oracle_adapters.endpoint import Choked, Endpoint, Forbidden, Rejected
from oracle_adapters.judge.base import exchange
from oracle_adapters.judge.dialect import Content, Dialect
from oracle_adapters.protocol import OracleUnavailable

log = logging.getLogger(__name__)

# OpenAI may report thinking that ran out of tokens as a 400, and not as a reply that was cut off.
_RAN_OUT = "model output limit was reached"
_CUT_OFF = {"choices": [{"finish_reason": "length"}]}


class Model:
    def __init__(self, endpoint: Endpoint, dialect: Dialect) -> None:
        self._endpoint = endpoint
        self.dialect = dialect

    async def complete(self, content: Content, limit: int, *, guessing: bool = False) -> Any:
        """Return the reply's JSON, asking again without each field that a refusal names.

        With `guessing`, a refusal that names none costs the next optional field. What did not help is
        not remembered.
        """
        dialect = self.dialect
        tried: list[str] = []
        while True:
            try:
                reply = await exchange(self._endpoint, dialect.request(content, limit))
            except (Rejected, Forbidden) as refusal:
                if not refusal.complaint.says(_RAN_OUT):
                    suspects = dialect.blamed(refusal.complaint, tried)
                    if not (suspects := suspects or (dialect.optional(tried) if guessing else [])):
                        raise
                    tried.append(suspects[0])
                    dialect = dialect.without(suspects[0])
                    continue
                reply = _CUT_OFF
            except OracleUnavailable:
                # Under a tight rate limit, starting over each time would never get further.
                if not guessing:
                    self._adopt(dialect, tried)
                raise
            self._adopt(dialect, tried)
            return self._unless_failure(reply)

    def _adopt(self, dialect: Dialect, tried: list[str]) -> None:
        if tried and dialect != self.dialect:
            self.dialect = dialect
            changes = [
                f"without {name}" if name in ("logprobs", "temperature") else f"with {dialect.limit_name}"
                for name in tried
            ]
            log.warning("%s refused the request; asking %s.", self._endpoint.name, ", ".join(changes))

    def _unless_failure(self, reply: Any) -> Any:
        """A gateway that has sent its 200 can report a failure only in the body."""
        if isinstance(reply, dict) and reply.get("error") and not reply.get("choices"):
            complaint = self._endpoint.complaint(json.dumps(reply).encode())
            raise Choked(f"{self._endpoint.name} sent an error{complaint.quoted}")
        return reply
