"""A whole project as one versioned file."""

import sys
from typing import Annotated

from aiohttp import web
from pydantic import Field

from samewise.store import PROJECT_ID, NewerFormat
from service.api.bodies import A_FILE, body_chunks
from service.api.problems import Problem
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import ProjectStatus
from service.api.streaming import send_file

routes = Routes()

JSON_LINES = "application/x-ndjson"


class Restoring(Model):
    id: Annotated[str, Field(pattern=PROJECT_ID)] | None = None
    """The restored project's id; by default the one that it had."""


@routes.get(f"{PROJECT}/backup", Access.OWNER, produces=(JSON_LINES,))
async def back_up_project(call: Call) -> web.StreamResponse:
    """Download the project: its items, settings, log, clusters and links. It keeps running meanwhile."""
    chunks = call.store.backups.dump(call.project_id)
    return await send_file(call.request, chunks, name=f"{call.project_id}.samewise", media_type=JSON_LINES)


@routes.post("/v1/restores", Access.ADMIN, status=201, consumes=A_FILE)
async def restore_project(call: Call, query: Restoring) -> ProjectStatus:
    """Create a project from a backup, whole or not at all."""
    try:
        # No limit: whatever a service can back up, it must be able to restore.
        return ProjectStatus.of(
            await call.store.backups.restore(body_chunks(call.request, sys.maxsize), query.id)
        )
    except NewerFormat as error:
        raise Problem(422, str(error)) from None
