"""The JSON shapes that several routes share."""

import dataclasses
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import Field, GetPydanticSchema, PlainSerializer, WithJsonSchema

from samewise import Settings
from samewise.run.money import plain
from samewise.store import Lease, State, Status
from service.api import limits
from service.api.routing import Model

Name = Annotated[str, Field(min_length=1, max_length=limits.NAME_CHARACTERS)]


def moment(unix_seconds: float) -> datetime:
    return datetime.fromtimestamp(unix_seconds, UTC)


Money = Annotated[Decimal, PlainSerializer(plain), WithJsonSchema({"type": "number"})]

ITEM_SCHEMA = WithJsonSchema(
    {
        "type": "object",
        "description": "A string `id` and any other flat fields.",
        "properties": {"id": {"type": "string", "minLength": 1, "maxLength": limits.NAME_CHARACTERS}},
        "required": ["id"],
        "additionalProperties": {"type": ["string", "number", "boolean", "null"]},
    }
)
Item = Annotated[dict[str, Any], ITEM_SCHEMA]

# Described by the Settings model but left for it to check, since a change names only some settings.
GivenSettings = Annotated[
    dict[str, Any],
    GetPydanticSchema(
        get_pydantic_json_schema=lambda _, describe: describe(Settings.__pydantic_core_schema__)
    ),
]


class Preparation(Model):
    stage: str
    share: float | None
    """How much of it is done, where that is known."""


class Accuracy(Model):
    estimate: float
    """The same as `estimated_accuracy`."""
    low: float
    high: float
    """With `low`, its 90% range."""
    precision: float
    """The share of the joined pairs that are the same."""
    recall: float
    """The share of the same pairs that are joined."""


class Forecast(Model):
    answers: int
    """The same as `answers_needed`."""
    low: int
    high: int
    """With `low`, its range."""
    gain: float
    """What the next 100 answers are likely to add to the accuracy."""


class ProjectStatus(Model):
    id: str
    state: State
    stop_reason: str | None
    items: int
    answers: int
    """Answers in force: accepted and not undone."""
    answers_folded: int
    """Answers that the published clustering has taken in."""
    changes_unfolded: int
    """Answers, undos, corrections and other changes that it has yet to take in."""
    round: int
    clusters: int
    spent: Money
    reserved: Money
    """What the leases that are out may still cost."""
    budget: Money | None
    spent_by_oracle: dict[str, Money]
    cap_by_oracle: dict[str, Money | None]
    queued: int
    leased: int
    created_at: datetime
    disagreement: float | None = None
    """The weight of the evidence that the clustering goes against."""
    overruled: int | None = None
    """How many of the folded answers the clustering goes against."""
    estimated_accuracy: float | None = None
    """Under `bayes`, the clustering's estimated agreement with the truth (ARI)."""
    answers_needed: int | None = None
    """Under `bayes`, an estimate of the answers that the target still needs."""
    accuracy: Accuracy | None = None
    """Under `bayes`, how good the clustering probably is."""
    forecast: Forecast | None = None
    """Under `bayes`, how far it is to the stop."""
    waiting_for: list[str] = Field(default_factory=list)
    """Under `bayes`, the oracles that the target depends on, once the others have done all they can."""
    preparation: Preparation | None = None
    """Present while the worker prepares a large project's first round."""
    error: str | None = None
    """Why the last round failed, if it did."""

    @classmethod
    def of(cls, status: Status) -> Self:
        known = {**status.report, **dataclasses.asdict(status), "created_at": moment(status.created_at)}
        return cls.model_validate({name: known[name] for name in cls.model_fields if name in known})


class Again(Model):
    value: float
    """The annotator's first answer, which the clusters go against."""
    reason: str | None
    """Why they do, in words for the annotator."""


class Query(Model):
    id: str
    left: Item
    right: Item
    expires_at: datetime
    lease_seconds: float
    """The lease's length, for a holder whose clock may be off."""
    oracle: str
    cost: Money
    """What the lease reserves of the budget."""
    again: Again | None = None
    """Set if the answer will be a last word: it replaces the first, and holds."""
    alike: list[Item] = Field(default_factory=list)
    """Under the setting `grid`, up to three items that are very probably the same as `left`."""
    run: int = 0
    """Within one reply, queries with one number share their `left`, whose id may be hidden."""

    @classmethod
    def of(cls, lease: Lease, run: int = 0) -> Self:
        return cls(
            id=lease.id,
            left=lease.left,
            right=lease.right,
            expires_at=moment(lease.expires_at),
            lease_seconds=lease.seconds,
            oracle=lease.oracle,
            cost=lease.cost,
            again=Again(**vars(lease.again)) if lease.again else None,
            alike=list(lease.alike),
            run=run,
        )
