"""Finding the project that a file already has, or making one."""

import asyncio
import itertools
import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import click

from samewise.client import Client
from samewise.embedding.recipe import Recipe
from samewise.formats import Items
from samewise.formats.vectors import Vectors
from samewise.store import Store
from samewise.store.images import digest_of
from service.cli.embedding.options import Prepared
from service.cli.embedding.projects import record, resume, vectors_to_add
from service.cli.labelling.opening import opening_pairs
from service.cli.labelling.wording import counted
from service.cli.sending_images import stored_digests, upload_images

NAME_CHARACTERS = 56


@dataclass(frozen=True)
class Job:
    name: str
    found: Items
    vectors: Vectors | None
    settings: dict[str, Any]
    recipe: Recipe | None = None

    @property
    def prepared(self) -> Prepared:
        return Prepared(self.found, self.vectors, self.recipe)


def project_name(stem: str) -> str:
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "-", plain).strip("-")[:NAME_CHARACTERS] or "items"


async def load(client: Client, job: Job) -> str:
    """Return the project. One is resumed only if the file still holds all its items, unchanged."""
    taken = {status["id"] for status in await client.projects()}
    for number in itertools.count(1):
        project = job.name if number == 1 else f"{job.name}-{number}"
        if project not in taken:
            await _create(client, project, job, changed=number > 1)
            break
        stored = await client.items(project)
        if await _is_part_of(client, project, stored, job.found):
            await resume(client, project, job.prepared, [item["id"] for item in stored])
            await _resume(client, project, job, {item["id"] for item in stored})
            break
    await upload_images(client, project, job.found.images)
    return project


async def open_with_questions(store: Store, project: str, job: Job) -> None:
    if not (await store.projects.status(project)).round:
        pairs = opening_pairs(job.found.items, job.vectors, await store.projects.settings(project))
        await store.open_queue(project, pairs)


async def _is_part_of(client: Client, project: str, stored: list[dict[str, Any]], found: Items) -> bool:
    by_id = {item["id"]: item for item in found.items}
    if any(by_id.get(item["id"]) != item for item in stored):
        return False
    digests = await stored_digests(client, project)
    both = digests.keys() & found.images.keys()
    return await asyncio.to_thread(
        all, (digests[name] == digest_of(found.images[name].read_bytes()) for name in both)
    )


async def _create(client: Client, project: str, job: Job, *, changed: bool) -> None:
    defaults = {"image_field": "image" if job.found.images else None}
    status = await client.create(project, job.found.items, defaults | job.settings, job.vectors)
    await record(client, project, job.recipe)
    if changed:
        click.echo(f"The project {job.name} holds other items, so it is left as it is, with its answers.")
    click.echo(f"Created {project} with {counted(status['items'], 'item')}.")


async def _resume(client: Client, project: str, job: Job, known: set[str]) -> None:
    new = [at for at, item in enumerate(job.found.items) if item["id"] not in known]
    if new:
        vectors = await vectors_to_add(client, project, job.prepared, new)
        await client.add_items(project, [job.found.items[at] for at in new], vectors)
    status = await (client.configure(project, **job.settings) if job.settings else client.status(project))
    added = f" ({len(new):,} new)" if new else ""
    items, answers = counted(status["items"], "item"), counted(status["answers"], "answer")
    click.echo(f"Resuming {project}: {items}{added}, {answers} so far.")
