"""Finding the project that a file already has, or making one."""

import asyncio
import itertools
import re
import unicodedata
from collections import defaultdict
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
PHOTO_GRID = 8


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
        defaults = {"image_field": "image", "grid": PHOTO_GRID} if self.found.images else {}
        return defaults | (self.several.settings if self.several else self.settings)


def project_name(stem: str) -> str:
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "-", plain).strip("-")[:NAME_CHARACTERS] or "items"


async def with_earlier_columns(client: Client, job: Job) -> Job:
    """Several files are read as they were the last time, unless the user says how."""
    histories = await _histories(client, job.name)
    if job.several is None or "same_columns" in job.settings or not histories:
        return job
    columns = columns_of({source: found.items for source, found in job.several.files.items()})
    earlier = (await client.settings(histories[0][0]))["same_columns"] or []
    fitting = still_fitting(earlier, columns)
    if fitting and fitting != job.several.settings["same_columns"]:
        with suppress(InputError):
            several = stacked(job.several.files, job.vectors, job.settings | {"same_columns": fitting})
            return replace(job, found=several.found, several=several)
    return job


async def load(client: Client, job: Job) -> str:
    """Return the project that the file's rows are in, or a new one that goes on from an edited one."""
    histories = await _histories(client, job.name)
    by_id = {item["id"]: item for item in job.found.items}
    for project, *_ in histories:
        stored = await client.items(project)
        is_part = all(by_id.get(item["id"]) == item for item in stored)
        if is_part and not await _replaced_images(client, project, job.found):
            await _resume(client, project, job, {item["id"] for item in stored})
            break
    else:
        project = await _start(client, job, histories)
    await upload_images(client, project, job.found.images)
    return project


async def open_with_questions(store: Store, project: str, job: Job) -> None:
    status = await store.projects.status(project)
    if not status.round and not status.answers:
        settings = await store.projects.settings(project)
        await store.open_queue(project, opening_pairs(job.found.items, job.vectors, settings), settings.grid)


async def _histories(client: Client, name: str) -> list[list[str]]:
    """The projects NAME, NAME-2 and so on, the newest first. Versions of one have one time of creation."""
    by_creation = defaultdict(list)
    for status in sorted(await client.projects(), key=lambda status: -_number(name, status["id"])):
        if _number(name, status["id"]):
            by_creation[status["created_at"]].append(status["id"])
    return list(by_creation.values())


def _number(name: str, project: str) -> int:
    """0 for a project of another name."""
    found = re.fullmatch(rf"{re.escape(name)}(?:-([2-9]|[1-9][0-9]+))?", project)
    return int(found[1] or 1) if found else 0


async def _start(client: Client, job: Job, histories: list[list[str]]) -> str:
    taken = {_number(job.name, project) for history in histories for project in history}

    def free_name(after: int) -> str:
        number = next(number for number in itertools.count(after + 1) if number not in taken)
        return job.name if number == 1 else f"{job.name}-{number}"

    found = [[await _version(client, project, job) for project in history] for history in histories]
    versions = max(found, key=lambda history: max(len(each.edits.unchanged) for each in history), default=[])
    if any(version.edits.unchanged for version in versions):
        project = free_name(after=_number(job.name, versions[0].project))
        await go_on(client, project, versions, job.found.items, job.vectors, job.all_settings)
    else:
        project = free_name(after=0)
        await _create(client, project, job, changed=project != job.name)
    return project


async def _version(client: Client, project: str, job: Job) -> Version:
    settings = Settings.parse(await client.settings(project))
    found = edits(
        await client.items(project),
        job.found.items,
        numbered=job.found.numbered,
        regrouped=settings.same_columns != job.all_settings.get("same_columns"),
        replaced=await _replaced_images(client, project, job.found),
    )
    return Version(project, settings, found)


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
