"""Finding the project that a file already has, or making one."""

import asyncio
import itertools
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import click

from samewise import InputError, Settings
from samewise.client import Client
from samewise.formats import Items
from samewise.store import Store
from samewise.store.images import digest_of
from samewise.tables.correspondence import columns_of
from samewise.tables.edits import edits
from samewise.tables.same_columns import still_fitting
from service.cli.embedding.options import Embedding
from service.cli.embedding.projects import embedded_in_thread, embedded_like, fit_to_add, record, resume
from service.cli.labelling.continuing import Version, go_on
from service.cli.labelling.opening import opening_pairs
from service.cli.printing import counted
from service.cli.sending_images import stored_digests, upload_images
from service.cli.several_files import Loaded, stacked

NAME_CHARACTERS = 56
PHOTO_GRID = 8


@dataclass(frozen=True)
class Job:
    name: str
    loaded: Loaded
    given: dict[str, Any]
    """The settings that the user gave."""
    embedding: Embedding = field(default_factory=Embedding)


def project_name(stem: str) -> str:
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "-", plain).strip("-")[:NAME_CHARACTERS] or "items"


async def with_earlier_columns(client: Client, job: Job) -> Job:
    """Several files are read as they were the last time, unless the user says how."""
    guessed, histories = job.loaded, await _histories(client, job.name)
    if not guessed.files or "same_columns" in job.given or not histories:
        return job
    columns = columns_of({source: found.items for source, found in guessed.files.items()})
    earlier = (await client.settings(histories[0][0]))["same_columns"] or []
    fitting = still_fitting(earlier, columns)
    if not fitting or fitting == guessed.settings["same_columns"]:
        return job
    try:
        loaded = stacked(guessed.files, guessed.vectors, job.given | {"same_columns": fitting})
    except InputError:
        return job
    loaded = replace(loaded, found=replace(loaded.found, images=guessed.found.images), recipe=guessed.recipe)
    if loaded.recipe and loaded.recipe.columns:  # Other fields give other texts.
        loaded = await embedded_in_thread(loaded, job.embedding.recipe(loaded))
    return replace(job, loaded=loaded)


async def load(client: Client, job: Job) -> str:
    """Return the project that the file's rows are in, or a new one that goes on from an edited one."""
    found, histories = job.loaded.found, await _histories(client, job.name)
    by_id = {item["id"]: item for item in found.items}
    for project, *_ in histories:
        stored = await client.items(project)
        is_part = all(by_id.get(item["id"]) == item for item in stored)
        if is_part and not await _replaced_images(client, project, found):
            await _resume(client, project, job, [item["id"] for item in stored])
            break
    else:
        project = await _start(client, job, histories)
    await upload_images(client, project, found.images)
    return project


async def open_with_questions(store: Store, project: str, job: Job) -> None:
    status = await store.projects.status(project)
    if not status.round and not status.answers:
        settings = await store.projects.settings(project)
        pairs = opening_pairs(job.loaded.found.items, job.loaded.vectors, settings)
        await store.open_queue(project, pairs, settings.grid)


async def _histories(client: Client, name: str) -> list[list[str]]:
    """The projects NAME, NAME-2 and so on, the newest first. Versions of one have one time of creation."""
    by_creation = defaultdict(list)
    for status in sorted(await client.projects(), key=lambda status: -_number(name, status["id"])):
        if _number(name, status["id"]):
            by_creation[status["created_at"]].append(status["id"])
    return list(by_creation.values())


def _number(name: str, project: str) -> int:
    """0 for a project of another name, such as NAME-2024."""
    found = re.fullmatch(rf"{re.escape(name)}(?:-([2-9]|[1-9][0-9]{{1,2}}))?", project)
    return int(found[1] or 1) if found else 0


async def _start(client: Client, job: Job, histories: list[list[str]]) -> str:
    taken = {_number(job.name, project) for history in histories for project in history}

    def free_name(after: int) -> str:
        number = next(number for number in itertools.count(after + 1) if number not in taken)
        return job.name if number == 1 else f"{job.name}-{number}"

    loaded = job.loaded
    found = [[await _version(client, project, loaded) for project in history] for history in histories]
    versions = max(found, key=lambda history: max(len(each.edits.unchanged) for each in history), default=[])
    if any(version.edits.unchanged for version in versions):
        project = free_name(after=_number(job.name, versions[0].project))
        if job.embedding.is_undecided(loaded):
            loaded = await embedded_like(client, versions[0].project, loaded)
        await go_on(client, project, versions, loaded.found.items, loaded.vectors, loaded.settings)
    else:
        project = free_name(after=0)
        await _create(client, project, job, changed=project != job.name)
    await record(client, project, loaded.recipe)
    return project


async def _version(client: Client, project: str, loaded: Loaded) -> Version:
    settings, stored = Settings.parse(await client.settings(project)), await client.items(project)
    found = edits(
        stored,
        loaded.found.items,
        numbered=loaded.found.numbered,
        regrouped=settings.same_columns != loaded.settings.get("same_columns"),
        replaced=await _replaced_images(client, project, loaded.found),
    )
    return Version(project, settings, [item["id"] for item in stored], found)


async def _replaced_images(client: Client, project: str, found: Items) -> set[str]:
    digests = await stored_digests(client, project)
    both = digests.keys() & found.images.keys()
    return await asyncio.to_thread(
        set, (name for name in both if digests[name] != digest_of(found.images[name].read_bytes()))
    )


async def _create(client: Client, project: str, job: Job, *, changed: bool) -> None:
    settings = ({"grid": PHOTO_GRID} if job.loaded.found.images else {}) | job.loaded.settings
    status = await client.create(project, job.loaded.found.items, settings, job.loaded.vectors)
    if changed:
        click.echo(f"The project {job.name} holds other items, so it is left as it is, with its answers.")
    click.echo(f"Created {project} with {counted(status['items'], 'item')}.")


async def _resume(client: Client, project: str, job: Job, stored_ids: list[str]) -> None:
    if "model" in job.given and job.given["model"] is None:  # Vectors are refused while it is there.
        await client.configure(project, model=None)
    await resume(client, project, job.loaded, stored_ids)
    known = set(stored_ids)
    new = [at for at, item in enumerate(job.loaded.found.items) if item["id"] not in known]
    if new:
        fitted = await fit_to_add(client, project, job.loaded.only(new))
        await client.add_items(project, fitted.found.items, fitted.vectors)
    changes = {name: job.loaded.settings[name] for name in job.given}
    status = await (client.configure(project, **changes) if changes else client.status(project))
    added = f" ({len(new):,} new)" if new else ""
    items, answers = counted(status["items"], "item"), counted(status["answers"], "answer")
    click.echo(f"Resuming {project}: {items}{added}, {answers} so far.")
