"""A project's life: create, watch, steer, delete."""

import asyncio
from typing import Annotated, Any

from pydantic import Field, RootModel

from samewise import Settings
from samewise.store import PROJECT_ID
from service.api import limits
from service.api.oracle_rules import settings_for
from service.api.routes.items import NewItems
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import GivenSettings, ProjectStatus

routes = Routes()


class SettingValues(RootModel[GivenSettings]):
    """Settings by name."""


class NewProject(NewItems):
    id: Annotated[
        str, Field(json_schema_extra={"pattern": PROJECT_ID})
    ]  # the store checks it, in plainer words
    settings: SettingValues | None = None
    model: dict[str, Any] | None = None
    """A saved model to start from. It becomes the setting `model`."""


class ProjectList(Model):
    projects: list[ProjectStatus]


@routes.post("/v1/projects", Access.ADMIN, status=201, body_limit=limits.UPLOAD_BYTES)
async def create_project(call: Call, body: NewProject) -> ProjectStatus:
    """Create a project."""
    given = body.settings.root if body.settings else {}
    settings = Settings.parse(given if body.model is None else {**given, "model": body.model})
    vectors = await asyncio.to_thread(body.checked_vectors)
    return ProjectStatus.of(await call.store.projects.create(body.id, body.items, settings, vectors))


@routes.get("/v1/projects", Access.ADMIN)
async def list_projects(call: Call) -> ProjectList:
    """List every project's status."""
    return ProjectList(projects=[ProjectStatus.of(status) for status in await call.store.projects.statuses()])


@routes.get(PROJECT, Access.OWNER)
async def get_status(call: Call) -> ProjectStatus:
    """Read a project's status."""
    return ProjectStatus.of(await call.store.projects.status(call.project_id))


@routes.delete(PROJECT, Access.OWNER)
async def delete_project(call: Call) -> None:
    """Delete a project and its answers, for good."""
    await call.store.projects.delete(call.project_id)


@routes.post(f"{PROJECT}/pause", Access.OWNER)
async def pause_project(call: Call) -> ProjectStatus:
    """Stop handing out queries. Answers are still accepted."""
    return ProjectStatus.of(await call.store.projects.pause(call.project_id))


@routes.post(f"{PROJECT}/resume", Access.OWNER)
async def resume_project(call: Call) -> ProjectStatus:
    """Hand out queries again after a pause."""
    return ProjectStatus.of(await call.store.projects.resume(call.project_id))


@routes.get(f"{PROJECT}/settings", Access.ORACLE)
async def get_settings(call: Call) -> SettingValues:
    """Read a project's settings, the defaults and the seed included.

    An oracle's token gets only those that it needs to answer.
    """
    return SettingValues(settings_for(call, (await call.store.projects.settings(call.project_id)).to_json()))


@routes.patch(f"{PROJECT}/settings", Access.OWNER)
async def change_settings(call: Call, body: SettingValues) -> ProjectStatus:
    """Change the settings that the body names. A raised budget or target resumes a project that was done."""
    return ProjectStatus.of(await call.store.projects.update_settings(call.project_id, body.root))
