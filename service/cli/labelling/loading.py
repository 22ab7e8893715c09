"""Finding the project that a file already has, or making one."""

import asyncio
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import click

from samewise import InputError, Settings
from samewise.client import Client
from samewise.formats import Items
from samewise.formats.vectors import Vectors
from samewise.store import Store
from samewise.store.images import digest_of
from samewise.tables.correspondence import columns_of
from samewise.tables.edits import edits
from samewise.tables.same_columns import still_fitting
from service.cli.labelling.continuing import Version, go_on
from service.cli.labelling.opening import opening_pairs
from service.cli.labelling.wording import counted
from service.cli.sending_images import stored_digests, upload_images
from service.cli.several_files import Loaded, stacked

NAME_CHARACTERS = 56


@dataclass(frozen=True)
class Job:
    name: str
    found: Items
    vectors: Vectors | None
    settings: dict[str, Any]
    """Those that the user gave."""
    several: Loaded | None = None

    @property
    def all_settings(self) -> dict[str, Any]:
        defaults = {"image_field": "image"} if self.found.images else {}
        return defaults | (self.several.settings if self.several else self.settings)


def project_name(stem: str) -> str:
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "-", plain).strip("-")[:NAME_CHARACTERS] or "items"


async def with_earlier_columns(client: Client, job: Job) -> Job:
    """Several files are read as they were the last time, unless the user says how."""
    projects = await _projects_of(client, job.name)
    if job.several is None or "same_columns" in job.settings or not projects:
        return job
    columns = columns_of({source: found.items for source, found in job.several.files.items()})
    earlier = (await client.settings(projects[0]))["same_columns"] or []
    fitting = still_fitting(earlier, columns)
    if fitting and fitting != job.several.settings["same_columns"]:
        with suppress(InputError):
            several = stacked(job.several.files, job.vectors, job.settings | {"same_columns": fitting})
            return replace(job, found=several.found, several=several)
    return job


async def load(client: Client, job: Job) -> str:
    """Return the project: the newest that shares a row with the file, or a new one that goes on from it."""
    projects, versions = await _projects_of(client, job.name), list[Version]()
    by_id = {item["id"]: item for item in job.found.items}
    for project in projects:
        stored, replaced = await client.items(project), await _replaced_images(client, project, job.found)
        if not versions and not replaced and all(by_id.get(item["id"]) == item for item in stored):
            await _resume(client, project, job, {item["id"] for item in stored})
            break
        settings = Settings.parse(await client.settings(project))
        regrouped = settings.same_columns != job.all_settings.get("same_columns")
        found = edits(
            stored, job.found.items, numbered=job.found.numbered, regrouped=regrouped, replaced=replaced
        )
        versions += [Version(project, settings, found)] if found.unchanged else []
    else:
        project = f"{job.name}-{_number(job.name, projects[0]) + 1}" if projects else job.name
        if versions:
            await go_on(client, project, versions, job.found.items, job.vectors, job.all_settings)
        else:
            await _create(client, project, job, changed=bool(projects))
    await upload_images(client, project, job.found.images)
    return project


async def open_with_questions(store: Store, project: str, job: Job) -> None:
    status = await store.projects.status(project)
    if not status.round and not status.answers:
        pairs = opening_pairs(job.found.items, job.vectors, await store.projects.settings(project))
        await store.open_queue(project, pairs)


async def _projects_of(client: Client, name: str) -> list[str]:
    """NAME, NAME-2 and so on, the newest first."""
    numbers = {status["id"]: _number(name, status["id"]) for status in await client.projects()}
    return sorted(filter(numbers.get, numbers), key=numbers.__getitem__, reverse=True)


def _number(name: str, project: str) -> int:
    """0 for a project of another name. NAME-2024 is more likely a file's own."""
    found = re.fullmatch(rf"{re.escape(name)}(?:-([2-9]|[1-9]\d\d?))?", project)
    return int(found[1] or 1) if found else 0


async def _replaced_images(client: Client, project: str, found: Items) -> set[str]:
    digests = await stored_digests(client, project)
    both = digests.keys() & found.images.keys()
    return await asyncio.to_thread(
        set, (name for name in both if digests[name] != digest_of(found.images[name].read_bytes()))
    )


async def _create(client: Client, project: str, job: Job, *, changed: bool) -> None:
    status = await client.create(project, job.found.items, job.all_settings, job.vectors)
    if changed:
        click.echo(f"The project {job.name} holds other items, so it is left as it is, with its answers.")
    click.echo(f"Created {project} with {counted(status['items'], 'item')}.")


async def _resume(client: Client, project: str, job: Job, known: set[str]) -> None:
    new = [at for at, item in enumerate(job.found.items) if item["id"] not in known]
    if new:
        vectors = None if job.vectors is None else job.vectors[new]
        await client.add_items(project, [job.found.items[at] for at in new], vectors)
    changes = {name: job.all_settings[name] for name in job.settings}
    status = await (client.configure(project, **changes) if changes else client.status(project))
    added = f" ({len(new):,} new)" if new else ""
    items, answers = counted(status["items"], "item"), counted(status["answers"], "answer")
    click.echo(f"Resuming {project}: {items}{added}, {answers} so far.")
