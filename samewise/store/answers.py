"""Adding answers to the log, undoing them, and listing those in force."""

from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from samewise.errors import InputError
from samewise.run.checks import check_value
from samewise.run.money import from_units
from samewise.store import layout
from samewise.store.annotators import Annotators
from samewise.store.coalescing import Coalescer
from samewise.store.connection import Connection, encode, without_nones
from samewise.store.errors import InvalidInput
from samewise.store.leases import Lease
from samewise.store.log import Entry, Log, entry_id
from samewise.store.terms import cost_units

CHUNK = 1000


@dataclass(frozen=True)
class Answer:
    """An answer to a query, or about any pair."""

    value: float
    query_id: str | None = None
    left: str | None = None
    right: str | None = None
    annotator: str | None = None
    key: str | None = None
    """Of all answers with one key, only the first is stored."""
    oracle: str | None = None
    cost: Decimal | float | None = None
    """What it really cost, if not the listed price."""


@dataclass(frozen=True)
class Refusal:
    index: int
    reason: str


@dataclass(frozen=True)
class Receipt:
    accepted: int
    duplicates: int
    refused: list[Refusal]


@dataclass(frozen=True)
class LoggedAnswer:
    id: int
    left: str
    right: str
    value: float
    annotator: str | None
    oracle: str
    cost: Decimal
    at: float
    query_id: str | None
    seconds: float | None
    """From the lease to the answer."""

    @classmethod
    def from_entry(cls, entry: Entry) -> Self:
        body = entry.body
        return cls(
            id=entry.id,
            left=body["left"],
            right=body["right"],
            value=float(body["value"]),
            annotator=body.get("annotator"),
            oracle=body["oracle"],
            cost=from_units(int(body["cost"])),
            at=body["at"] / 1000,
            query_id=body.get("query"),
            seconds=body["took"] / 1000 if "took" in body else None,
        )


class Answers:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._log = Log(connection)
        self._singles = Coalescer(self._add_singles)

    async def add(self, project: str, answers: Sequence[Answer], *, annotator: str | None = None) -> Receipt:
        """Store answers; if one is malformed, none. With `annotator`, all must be to their own queries."""
        checked = [_checked(answer, f"answers[{index}]") for index, answer in enumerate(answers)]
        # Most of a single answer's cost is the script's call, so those that come together share one.
        if len(checked) == 1 and annotator is None:
            encode(checked)  # Text that cannot be stored must not fail the others.
            # A full server refuses a batch with any unasked answer, so the two kinds stay apart.
            return await self._singles.submit((project, "query" in checked[0]), checked[0])
        if len(checked) > CHUNK:
            encode(checked)  # Text that cannot be stored must fail before the first chunk is.
        accepted, duplicates, refused = 0, 0, []
        for start in range(0, max(len(checked), 1), CHUNK):
            reply = await self._store(project, checked[start : start + CHUNK], annotator)
            accepted += reply["accepted"]
            duplicates += reply["duplicates"]
            refused += [Refusal(start + each["index"], each["reason"]) for each in reply["refused"]]
        return Receipt(accepted, duplicates, refused)

    async def undo(
        self,
        project: str,
        *,
        query_id: str | None = None,
        key: str | None = None,
        answer_id: int | None = None,
        annotator: str | None = None,
    ) -> Lease | None:
        """Take back the answer that `query_id`, `key` or `answer_id` names, and hand its pair out again.

        With `annotator`, the answer must be theirs and the new lease is theirs, unless someone else holds the
        pair or the budget has no room. Otherwise the pair goes first in the queue.
        """
        number = None if answer_id is None else entry_id(answer_id)
        query = await self._connection.run(
            "undo",
            project,
            token=layout.new_token(),
            query=query_id,
            key=key,
            answer=number,
            annotator=annotator,
        )
        return Lease.from_query(query) if query else None

    async def count(self, project: str, annotator: str) -> int:
        """Return how many answers an annotator has in force."""
        return int(
            await self._connection.call("HGET", layout.key(project, "annotators"), f"answers:{annotator}")
            or 0
        )

    async def stream(self, project: str, *, discarded: bool = False) -> AsyncIterator[list[LoggedAnswer]]:
        """Yield the answers in force, in chunks, oldest first. Discarded annotators' only if asked for."""
        length = (await self._connection.fields(project)).number("entries")
        undone = set(map(int, await self._connection.call("HKEYS", layout.key(project, "undone"))))
        left_out = set() if discarded else await Annotators(self._connection).discarded(project)
        async for entries in self._log.read(project, 0, length):
            yield [
                LoggedAnswer.from_entry(entry)
                for entry in entries
                if entry.kind == "answer"
                and entry.id not in undone
                and entry.body.get("annotator") not in left_out
            ]

    async def _add_singles(self, group: tuple[str, bool], answers: list[dict[str, Any]]) -> list[Receipt]:
        reply = await self._store(group[0], answers, None)
        receipts = [Receipt(1, 0, []) for _ in answers]
        for index in reply.get("repeated", ()):
            receipts[index] = Receipt(0, 1, [])
        for each in reply["refused"]:
            receipts[each["index"]] = Receipt(0, 0, [Refusal(0, each["reason"])])
        return receipts

    async def _store(self, project: str, answers: list[dict[str, Any]], annotator: str | None) -> Any:
        token = None if all("query" in each or "key" in each for each in answers) else layout.new_token()
        return await self._connection.run(
            "answer", project, answers=answers, token=token, annotator=annotator
        )


def _checked(answer: Answer, field: str) -> dict[str, Any]:
    try:
        value = check_value(answer.value, f"{field}.value")
    except InputError as error:
        raise InvalidInput(error.reason, error.field) from None
    cost = None if answer.cost is None else cost_units(answer.cost, f"{field}.cost")
    # The value travels as text because cjson keeps only 14 digits of a number.
    common = {"value": repr(value), "cost": cost, "key": answer.key, "annotator": answer.annotator}
    if answer.query_id is not None:
        return without_nones({**common, "query": answer.query_id})
    if answer.left is None or answer.right is None:
        raise InvalidInput("needs a query_id, or left and right", field)
    if answer.left == answer.right:
        raise InvalidInput("is the same item as left: an item cannot be paired with itself", f"{field}.right")
    about = {
        "left": answer.left,
        "right": answer.right,
        "oracle": answer.oracle,
    }
    return without_nones(common | about)
