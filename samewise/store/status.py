"""A project's status."""

import json
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, Self

from samewise.run.money import from_units
from samewise.store.fields import Fields

State = Literal["running", "paused", "done"]


@dataclass(frozen=True)
class Status:
    id: str
    state: State
    stop_reason: str | None
    items: int
    answers: int
    """Those in force: accepted and not undone."""
    answers_folded: int
    changes_unfolded: int
    """Entries of the log, of any kind, that no round has taken in."""
    round: int
    clusters: int
    spent: Decimal
    reserved: Decimal
    budget: Decimal | None
    spent_by_oracle: dict[str, Decimal]
    cap_by_oracle: dict[str, Decimal | None]
    queued: int
    leased: int
    created_at: float
    report: dict[str, Any]
    """What the worker has to say about the last round."""

    @classmethod
    def from_reply(cls, project: str, reply: dict[str, Any]) -> Self:
        """Read the reply of status.lua."""
        fields = Fields(reply["fields"])
        limit, spent = fields.number("limit"), fields.number("spent")
        return cls(
            id=project,
            state=reply["state"],
            stop_reason=fields.get("stop_reason"),
            items=fields.number("items"),
            answers=fields.answers,
            answers_folded=fields.number("answers_folded"),
            changes_unfolded=fields.number("entries") - fields.number("entries_folded"),
            round=fields.number("round"),
            clusters=fields.number("clusters"),
            spent=from_units(spent),
            reserved=from_units(limit - spent - fields.number("room")),
            budget=fields.limit(),
            spent_by_oracle={name: from_units(fields.number(f"spent:{name}")) for name in fields.oracles},
            cap_by_oracle={name: fields.limit(f":{name}") for name in fields.oracles},
            queued=reply["queued"],
            leased=reply["leased"],
            created_at=fields.number("created_at") / 1000,
            report=json.loads(reply["report"]) | json.loads(fields.get("notice", "{}")),
        )
