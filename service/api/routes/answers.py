"""Posting answers and undoing them."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from samewise import store
from service.api import limits
from service.api.link_rules import allow_only, queries_for
from service.api.oracle_rules import check_own_queries, oracle_for
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name, Query

routes = Routes()


class Answer(Model):
    """Names either a `query_id`, or any pair by `left` and `right`."""

    value: Annotated[float, Field(ge=-1, le=1)]
    """From -1 (surely different) to 1 (surely the same); 0 is "cannot tell"."""
    query_id: Name | None = None
    left: Name | None = None
    right: Name | None = None
    annotator: Name | None = None
    oracle: Name | None = None
    key: Name | None = None
    """Posting twice with one key stores one answer."""
    cost: Annotated[float, Field(ge=0)] | None = None
    """What the answer really cost, where that is less than its oracle's price."""

    @model_validator(mode="after")
    def names_one_pair(self) -> Self:
        if self.query_id is not None:
            if self.left is not None or self.right is not None:
                raise ValueError("Give either query_id, or left and right, not both")
        elif self.left is None or self.right is None:
            raise ValueError("Give either query_id, or both left and right")
        return self


class Answers(Model):
    answers: Annotated[list[Answer], Field(max_length=limits.ANSWERS)]


class Refusal(Model):
    index: int
    reason: str


class Receipt(Model):
    accepted: int
    duplicates: int
    refused: list[Refusal]

    @classmethod
    def of(cls, receipt: store.Receipt) -> Self:
        refused = [Refusal(index=refusal.index, reason=refusal.reason) for refusal in receipt.refused]
        return cls(accepted=receipt.accepted, duplicates=receipt.duplicates, refused=refused)


class Undo(Model):
    """Names the answer by its `query_id`, its `key`, or its `answer_id` in the export."""

    query_id: Name | None = None
    key: Name | None = None
    answer_id: Annotated[str, Field(pattern=r"^[0-9]{1,15}$")] | None = None
    annotator: Name | None = None
    """Whose answer it must be. They are handed the pair again."""

    @model_validator(mode="after")
    def names_one_answer(self) -> Self:
        if [self.query_id, self.key, self.answer_id].count(None) != 2:
            raise ValueError("Give one of query_id, key and answer_id")
        return self


class Undone(Model):
    query: Query | None
    """The pair under a new query id, if it was leased to the annotator; else it is back in the queue."""


@routes.post(f"{PROJECT}/answers", Access.QUEUE)
async def post_answers(call: Call, body: Answers) -> Receipt:
    """Post answers. A 200 means that the accepted ones are on disk."""
    for answer in body.answers if call.link else ():
        allow_only(answer, left=None, annotator=call.only_for, cost=None)
    for answer in body.answers if call.oracle else ():
        oracle_for(call, answer.oracle)
    await check_own_queries(call, (answer.query_id for answer in body.answers))
    # A query id already makes a repeat harmless, and these callers' keys could shut out the owner's.
    unkeyed: dict[str, Any] = {"key": None} if call.link or call.oracle else {}
    answers = [store.Answer(**vars(answer) | unkeyed) for answer in body.answers]
    return Receipt.of(await call.store.answers.add(call.project_id, answers, annotator=call.only_for))


@routes.post(f"{PROJECT}/undo", Access.LINK)
async def undo_answer(call: Call, body: Undo) -> Undone:
    """Undo an answer: its cost is given back and its pair is asked again."""
    if call.link:
        allow_only(body, annotator=call.only_for)
    lease = await call.store.answers.undo(
        call.project_id,
        query_id=body.query_id,
        key=body.key,
        answer_id=None if body.answer_id is None else int(body.answer_id),
        annotator=call.only_for or body.annotator,
    )
    return Undone(query=(await queries_for(call, [lease]))[0] if lease else None)
