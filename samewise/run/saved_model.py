"""The file that `save_model` writes, and its checks. Pure Python, for the service too."""

import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from samewise.errors import InputError

FORMAT = 1
_MOST_BYTES = 2**22
_NOT_A_MODEL = "is not a model that samewise saved"

Weight = Annotated[float, Field(ge=-1000, le=1000)]
Weights = Annotated[dict[str, Weight], Field(max_length=1000)]
_Share = Annotated[float, Field(ge=1e-12, le=1)]


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class SavedStart(_Strict):
    """The weights that every table begins with, as they were in the version that saved the model."""

    score: Weights
    start: Weights


class SavedShape(_Strict):
    """Where the matches began among the table's scores, and how many rows had one."""

    valley: Weight
    clarity: Annotated[float, Field(ge=0, le=1)]
    with_close_row: _Share
    with_clear_best: _Share


class SavedModel(_Strict):
    """What a run learnt about the fields. It holds numbers, and the names of fields and sources."""

    samewise_model: Literal[1]
    """The format's version."""
    fields: Annotated[list[str], Field(min_length=1)]
    source_field: str | None = None
    answers: Annotated[int, Field(ge=0, le=10**12)]
    """How many answered pairs it has learnt from."""
    coverage: Annotated[float, Field(ge=0, le=1)]
    """The share of the pairs within its clusters that were among the candidates."""
    start: SavedStart
    shapes: dict[str, SavedShape]
    """For the pairs across sources, and for those within each."""
    weights: Annotated[list[Weights], Field(min_length=2, max_length=2)]
    """The learnt weight of each measure, in each of the two passes over the pairs."""

    @model_validator(mode="before")
    @classmethod
    def _know_the_format(cls, given: object) -> object:
        if isinstance(given, SavedModel):
            return given
        version = given.get("samewise_model") if isinstance(given, Mapping) else None
        if type(version) is not int:
            raise ValueError(f"{_NOT_A_MODEL}: give the JSON of `samewise export PROJECT model`")
        if version > FORMAT:
            raise ValueError(f"has format {version}, so a newer samewise saved it. Upgrade to use it")
        return given

    def check_fit(
        self, present: Collection[str], chosen: Collection[str] | None, source_field: str | None
    ) -> None:
        """Raise an `InputError` unless the model's fields are all `present` and `chosen`."""
        needed = [
            *self.fields,
            *([self.source_field] if self.source_field and self.source_field == source_field else []),
        ]
        if missing := [name for name in needed if name not in present]:
            has = _listed([name for name in present if name != "id"]) or "none"
            reason = f"does not fit the columns: it needs {_listed(missing)}, and the items have {has}"
            raise InputError(reason, "settings.model")
        if chosen is not None and (left_out := [name for name in self.fields if name not in chosen]):
            raise InputError(f"leaves out {_listed(left_out)}, which the model compares", "settings.fields")


def read_model(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a model's file, for `Settings` to check."""
    try:
        with Path(path).open("rb") as file:
            model = json.loads(file.read(_MOST_BYTES))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}", "model") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path} {_NOT_A_MODEL}: it is not JSON, or it was cut short", "model") from None
    if not (isinstance(model, dict) and "samewise_model" in model):
        raise InputError(f"{path} {_NOT_A_MODEL}", "model")
    return model


def with_model_read(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Replace a path under "model" by what it holds. The service must never do so for a caller."""
    model = settings.get("model")
    return (
        {**settings, "model": read_model(model)} if isinstance(model, str | os.PathLike) else dict(settings)
    )


def model_bytes(model: Mapping[str, Any]) -> bytes:
    """Give the content of a model's file."""
    return json.dumps(model, indent=1, ensure_ascii=False).encode() + b"\n"


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:20])) + (f" and {len(names) - 20} more" if len(names) > 20 else "")
