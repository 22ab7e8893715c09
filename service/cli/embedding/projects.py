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

from samewise import embedding
from samewise.client import Client
from samewise.embedding.recipe import Recipe, text_columns
from samewise.formats.vectors import Vectors
from service.cli.embedding.computing import note
from service.cli.embedding.options import compared_fields, embedded
from service.cli.embedding.showing import showable
from service.cli.several_files import Loaded


async def record(client: Client, project: str, recipe: Recipe | None, vectors: Vectors | None = None) -> None:
    """Note how the project's vectors were made, and send them if it has none."""
    if recipe is None:
        return
    body: dict[str, Any] = recipe._asdict()
    if vectors is not None:
        np.save(file := io.BytesIO(), vectors)
        body["vectors_npy"] = base64.b64encode(file.getbuffer()).decode()
    await client.request("PUT", _path(project), json=body)


async def resume(client: Client, project: str, loaded: Loaded, stored_ids: Sequence[str]) -> None:
    """A project that began without vectors gets them now. `loaded` holds all its items."""
    if loaded.recipe is None or loaded.vectors is None:
        return
    state = await client.request("GET", _path(project))
    if not state["dimensions"]:
        rows = {item["id"]: row for row, item in enumerate(loaded.found.items)}
        await record(client, project, loaded.recipe, loaded.vectors[[rows[each] for each in stored_ids]])
    elif _recipe_in(state) != loaded.recipe:
        note(f"Note: {project} keeps the vectors that it has. For these, start another with --project.")


async def fit_to_add(client: Client, project: str, new: Loaded) -> Loaded:
    """New items, under the project's fields, get vectors from its model unless they bring the user's own."""
    if new.found.items and (new.vectors is None or new.recipe):
        state = await client.request("GET", _path(project))
        if (made := _recipe_in(state)) is None:
            if new.recipe and state["dimensions"]:
                raise click.ClickException(
                    f"{project} has vectors of your own, so new items need --vectors too."
                )
            new = replace(new, vectors=None, recipe=None)
        elif made != new.recipe:
            return await embedded_in_thread(new, made, state["dimensions"])
    return replace(new, found=await asyncio.to_thread(showable, new.found))


async def embedded_like(client: Client, earlier: str, loaded: Loaded) -> Loaded:
    """An edited file gets vectors from the earlier project's model, and its columns if they are all there."""
    made, items = _recipe_in(await client.request("GET", _path(earlier))), loaded.found.items
    if made is None or made == loaded.recipe:
        return loaded
    columns = made.columns
    if not {name for item in items for name in item}.issuperset(columns):
        columns = tuple(text_columns(items, compared_fields(loaded)))
    if not (columns if made.columns else loaded.found.images):
        return loaded
    if not (hindrance := embedding.why_unavailable()):
        try:
            return await embedded_in_thread(loaded, Recipe(made.model, columns))
        except embedding.ModelUnavailableError as error:
            hindrance = str(error)
    note(f"Note: {earlier} has vectors from {made.model}. {hindrance} Going on without them.")
    return loaded


async def embedded_in_thread(loaded: Loaded, recipe: Recipe, width: int = 0) -> Loaded:
    stop = Event()
    try:
        return await asyncio.to_thread(embedded, loaded, recipe, width, stop)
    finally:
        stop.set()


def _recipe_in(state: dict[str, Any]) -> Recipe | None:
    return Recipe(state["made"]["model"], tuple(state["made"]["columns"])) if state["made"] else None


def _path(project: str) -> str:
    return f"/v1/projects/{project}/embedding"
