"""The owner's corrections. They are entries in the log, and hold under every strategy."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from samewise.store import corrections
from service.api import limits
from service.api.problems import Problem
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name, moment

routes = Routes()

Action = Literal["merge", "move", "take_out", "confirm"]
Names = Annotated[list[Name], Field(max_length=limits.CORRECTED_ITEMS)]


class NewCorrection(Model):
    """`merge` joins the clusters of `item` and `to`, `move` puts it with `to`, `take_out` on its own.

    `confirm` keeps the cluster of `item` together.
    """

    action: Action
    item: Name
    to: Name | None = None
    along: Names = Field(default_factory=list)
    """For `move` and `take_out`: other items of its cluster that go with `item`."""
    apart_from: Names = Field(default_factory=list)
    """For `confirm`: items that do not belong in the cluster."""

    @model_validator(mode="after")
    def names_its_items(self) -> Self:
        if (self.to is None) == (self.action in ("merge", "move")):
            raise ValueError("merge and move need `to`, and take_out and confirm have none")
        if self.along and self.action not in ("move", "take_out"):
            raise ValueError("`along` is for move and take_out")
        if self.apart_from and self.action != "confirm":
            raise ValueError("`apart_from` is for confirm")
        return self


class Correction(Model):
    id: str
    action: Action
    items: list[str]
    """The `item` and the `to` that it was made with."""
    along: list[str]
    at: datetime

    @classmethod
    def of(cls, made: corrections.Correction) -> Self:
        return cls(
            id=str(made.id),
            action=made.action,
            items=list(made.items),
            along=list(made.along),
            at=moment(made.at),
        )


class CorrectionList(Model):
    corrections: list[Correction]


@routes.post(f"{PROJECT}/corrections", Access.OWNER, status=201)
async def make_correction(call: Call, body: NewCorrection) -> Correction:
    """Merge or confirm clusters, move items or take them out. A contradiction is a 409 with the reason."""
    stored, project = call.store.corrections, call.project_id
    if body.action == "confirm":
        return Correction.of(await stored.confirm(project, body.item, body.apart_from))
    if body.to is None:
        return Correction.of(await stored.take_out(project, body.item, body.along))
    if body.action == "merge":
        return Correction.of(await stored.merge(project, body.item, body.to))
    return Correction.of(await stored.move(project, body.item, body.to, body.along))


@routes.get(f"{PROJECT}/corrections", Access.OWNER)
async def list_corrections(call: Call) -> CorrectionList:
    """List the corrections in force, oldest first."""
    return CorrectionList(
        corrections=list(map(Correction.of, await call.store.corrections.read(call.project_id)))
    )


@routes.delete(f"{PROJECT}/corrections/{{correction}}", Access.OWNER)
async def undo_correction(call: Call) -> None:
    """Undo a correction."""
    number = call.path["correction"]
    if not (number.isascii() and number.isdigit() and len(number) < 16):
        raise Problem(404, "The project has no such correction.")
    await call.store.corrections.undo(call.project_id, int(number))
