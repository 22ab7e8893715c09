"""Keeping all of a project's vectors from one model."""

import asyncio
import base64
import io
from collections.abc import Sequence
from dataclasses import replace
from threading import Event
from typing import Any

import click
import numpy as np

from samewise.client import Client
from samewise.embedding.recipe import Recipe
from samewise.formats import Items
from samewise.formats.vectors import Vectors
from service.cli.embedding.computing import Computed, compute, note
from service.cli.embedding.options import Prepared
from service.cli.embedding.showing import showable


async def record(client: Client, project: str, recipe: Recipe | None, vectors: Vectors | None = None) -> None:
    """Note how the project's vectors were made, and send them if it has none."""
    if recipe is None:
        return
    body: dict[str, Any] = recipe._asdict()
    if vectors is not None:
        np.save(file := io.BytesIO(), vectors)
        body["vectors_npy"] = base64.b64encode(file.getbuffer()).decode()
    await client.request("PUT", _path(project), json=body)


async def resume(client: Client, project: str, prepared: Prepared, stored_ids: Sequence[str]) -> None:
    """A project that began without vectors gets them now. `prepared` holds all its items."""
    if prepared.recipe is None or prepared.vectors is None:
        return
    state = await client.request("GET", _path(project))
    if not state["dimensions"]:
        rows = {item["id"]: row for row, item in enumerate(prepared.found.items)}
        await record(client, project, prepared.recipe, prepared.vectors[[rows[each] for each in stored_ids]])
    elif _recipe_in(state) != prepared.recipe:
        note(f"Note: {project} keeps the vectors that it has. For these, start another with --project.")


async def vectors_to_add(
    client: Client, project: str, prepared: Prepared, rows: Sequence[int]
) -> Vectors | None:
    """The vectors of some new items: the user's own, or else from the model that made the project's."""
    found, vectors, recipe = prepared
    if vectors is not None and recipe is None:
        return vectors[list(rows)]
    state = await client.request("GET", _path(project))
    if (made := _recipe_in(state)) is None:
        if recipe and state["dimensions"]:
            raise click.ClickException(f"{project} has vectors of your own, so new items need --vectors too.")
        return None
    if vectors is not None and made == recipe:
        return vectors[list(rows)]
    new = replace(found, items=[found.items[row] for row in rows])
    return (await _computed(new, made, state["dimensions"])).vectors


async def fit_to_add(client: Client, project: str, found: Items, given: Vectors | None) -> Prepared:
    """Likewise for a whole file or folder, whose images are made fit for a browser too."""
    state = await client.request("GET", _path(project))
    if given is not None or not found.items or (made := _recipe_in(state)) is None:
        return Prepared(await asyncio.to_thread(showable, found), given)
    vectors, faults = await _computed(found, made, state["dimensions"])
    return Prepared(await asyncio.to_thread(showable, found, faults), vectors, made)


async def _computed(found: Items, recipe: Recipe, width: int) -> Computed:
    stop = Event()
    try:
        return await asyncio.to_thread(compute, found, recipe, width, stop)
    finally:
        stop.set()


def _recipe_in(state: dict[str, Any]) -> Recipe | None:
    return Recipe(state["made"]["model"], tuple(state["made"]["columns"])) if state["made"] else None


def _path(project: str) -> str:
    return f"/v1/projects/{project}/embedding"
