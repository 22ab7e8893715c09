"""The JSON Lines of a backup, in their order. docs/how-it-works/storage.md describes them."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from samewise.run.money import MAX_PRICE, UNITS
from samewise.store.reports import Point

Count = Annotated[int, Field(ge=0, lt=10**14)]
"""At most the 14 digits that Lua's JSON keeps."""
Cost = Annotated[str, Field(pattern=rf"^(0|[1-9][0-9]{{0,14}}|{MAX_PRICE * UNITS})$")]
Value = Annotated[str, Field(pattern=r"^-?(1\.0|0\.[0-9]+|[0-9](\.[0-9]+)?e-[0-9]*[1-9][0-9]*)$")]


class _Model(BaseModel):
    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, ser_json_bytes="base64", val_json_bytes="base64"
    )


class _Entry(_Model):
    at: Count


class _Skip(_Entry):
    left: str
    right: str
    annotator: str


class _Charge(_Entry):
    oracle: str
    cost: Cost


class _Paid(_Charge):
    left: str
    right: str
    annotator: str | None = None
    query: str | None = None


class _Answer(_Paid):
    value: Value
    price: Cost | None = None
    key: str | None = None
    took: Annotated[int, Field(ge=0, lt=10**12)] | None = None


class _Undo(_Paid):
    answer: Count


class _Discard(_Entry):
    annotator: str


class _Correction(_Entry):
    kind: Literal["merge", "move", "take_out"]
    items: Annotated[list[str], Field(min_length=1)]
    joins: Annotated[list[str], Field(min_length=1)] | None = None
    leaves: Annotated[list[str], Field(min_length=1)] | None = None


class _Retraction(_Entry):
    correction: Count


class Header(_Model):
    samewise_backup: int
    """The format's version."""
    project: str
    settings: dict[str, Any]
    created_at: Count
    paused: bool
    dimensions: Annotated[int, Field(ge=0, le=10**6)]


class ItemsLine(_Model):
    items: list[dict[str, Any]]
    vectors: bytes


class LogLine(_Model):
    log: list[
        tuple[Literal["answer"], _Answer]
        | tuple[Literal["undo"], _Undo]
        | tuple[Literal["skip"], _Skip]
        | tuple[Literal["charge"], _Charge]
        | tuple[Literal["discard", "restore"], _Discard]
        | tuple[Literal["correction"], _Correction]
        | tuple[Literal["retraction"], _Retraction]
    ]


class RoundLine(_Model):
    """The last round, from which the next goes on so that the cluster ids hold."""

    round: Count
    entries_folded: Count
    answers_folded: Count
    labels: list[Count]
    confidence: list[Annotated[float, Field(ge=0, le=1)] | None]
    checkpoint: dict[str, Count]
    history: list[Point]


class TablesLine(_Model):
    tables: dict[str, bytes]


PRESENT_ROW = "present"
"""Who had skipped all that was left. It travels as a row of the tables, which every version can read."""
PRESENT = TypeAdapter(list[tuple[str, str]])


class Trailer(_Model):
    sha256: str
    """Of all the lines before."""
