"""The owner's corrections. They are entries in the log, and hold under every strategy."""

from datetime import datetime
from typing import Literal, Self

from pydantic import model_validator

from samewise.store import corrections
from service.api.problems import Problem
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name, moment

routes = Routes()

Action = Literal["merge", "move", "take_out"]


class NewCorrection(Model):
    """`merge` joins the clusters of `item` and `to`, `move` puts it with `to`, `take_out` on its own."""

    action: Action
    item: Name
    to: Name | None = None

    @model_validator(mode="after")
    def names_its_items(self) -> Self:
        if (self.to is None) != (self.action == "take_out"):
            raise ValueError("merge and move need `to`, and take_out has none")
        return self


class Correction(Model):
    id: str
    action: Action
    items: list[str]
    """The `item` and the `to` that it was made with."""
    at: datetime

    @classmethod
    def of(cls, made: corrections.Correction) -> Self:
        return cls(id=str(made.id), action=made.action, items=list(made.items), at=moment(made.at))


class CorrectionList(Model):
    corrections: list[Correction]


@routes.post(f"{PROJECT}/corrections", Access.OWNER, status=201)
async def make_correction(call: Call, body: NewCorrection) -> Correction:
    """Merge two clusters, move an item or take it out. A contradiction is a 409 that gives the reason."""
    stored = call.store.corrections
    if body.to is None:
        return Correction.of(await stored.take_out(call.project_id, body.item))
    join = stored.merge if body.action == "merge" else stored.move
    return Correction.of(await join(call.project_id, body.item, body.to))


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
