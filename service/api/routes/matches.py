"""Using a project again: matching new records to its clusters, and saving what it has learnt."""

import re
from typing import Annotated, Any

from aiohttp import web
from pydantic import Field, WithJsonSchema

from samewise.errors import InputError
from samewise.run.saved_model import model_bytes
from service.api import limits
from service.api.item_checks import check_fields
from service.api.routing import PROJECT, Access, Call, Model, Routes

routes = Routes()

# After a restart the worker has to load the project first.
PATIENCE_SECONDS = 60
# A long list goes in parts, so that a single record from elsewhere need not wait for all of it.
RECORDS_A_CALL = 100

Record = Annotated[
    dict[str, Any],
    WithJsonSchema(
        {
            "type": "object",
            "description": "Flat fields, named as in the project's items. It needs no id.",
            "additionalProperties": {"type": ["string", "number", "boolean", "null"]},
        }
    ),
]


class Records(Model):
    records: Annotated[list[Record], Field(max_length=limits.RECORDS)]
    limit: Annotated[int, Field(ge=1, le=limits.BROWSED)] = 3


class Match(Model):
    cluster: str
    probability: float


class Matches(Model):
    matches: list[list[Match]]
    """For each record, best first. What its probabilities leave of 1 is the chance that it is new."""


@routes.post(f"{PROJECT}/matches", Access.OWNER)
async def match_records(call: Call, body: Records) -> Matches:
    """Find the clusters that new records may belong to. Nothing is stored."""
    for index, record in enumerate(body.records):
        check_fields(record, f"records[{index}]")
    found = []
    for first in range(0, len(body.records) or 1, RECORDS_A_CALL):
        part = body.records[first : first + RECORDS_A_CALL]
        try:
            found += await call.store.worker_calls.call(
                call.project_id, "match", PATIENCE_SECONDS, records=part, limit=body.limit
            )
        except InputError as error:
            raise _renumbered(error, first) from None
    return Matches(
        matches=[
            [Match(cluster=str(cluster), probability=chance) for cluster, chance in each] for each in found
        ]
    )


@routes.get(f"{PROJECT}/export/model", Access.OWNER, produces=("application/json",))
async def export_model(call: Call) -> web.StreamResponse:
    """Download what was learnt about the fields, for the setting `model` of another project."""
    model = await call.store.worker_calls.call(call.project_id, "model", PATIENCE_SECONDS)
    headers = {"Content-Disposition": f'attachment; filename="{call.project_id}-model.json"'}
    return web.Response(body=model_bytes(model), content_type="application/json", headers=headers)


def _renumbered(error: InputError, first: int) -> InputError:
    field = error.field and re.sub(r"\d+", lambda index: str(int(index[0]) + first), error.field, count=1)
    return InputError(error.reason, field)
