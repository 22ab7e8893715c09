"""Vectors from a pretrained model, for a project that has none."""

import asyncio
import base64
import json
from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import Annotated, Literal

from aiohttp import web
from pydantic import Field

from samewise import SamewiseError, Settings, embedding
from samewise.embedding import PRESETS
from samewise.embedding.recipe import Recipe, sentence_columns, text_columns, text_model
from samewise.formats import Upload
from samewise.formats.vectors import read_vectors
from samewise.run.fields import prior_fields
from service.api import limits
from service.api.embedding_job import embed_project
from service.api.problems import Problem
from service.api.routes.backups import JSON_LINES
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name
from service.api.streaming import send_file

routes = Routes()

SAMPLED_ITEMS = 500


class Embedder(Model):
    name: str
    repository: str
    kind: embedding.Kind
    download_megabytes: int
    """0 once the service's machine has it."""


class Embedders(Model):
    unavailable: str | None
    """Why the service can neither embed nor convert photos, if it cannot."""
    models: list[Embedder]


class Offer(Embedders):
    """The models that suit the items, the best first."""

    columns: list[str]
    suggested: bool
    """Whether the items are photos or sentences, which gain much."""


class Made(Model):
    model: Name
    columns: Annotated[list[Name], Field(max_length=limits.ITEM_FIELDS)] = Field(default_factory=list)
    """Those whose text was embedded; none for images."""


class EmbeddingState(Model):
    dimensions: int
    """The length of the items' vectors; 0 if they have none."""
    made: Made | None
    offer: Offer | None


class GivenEmbedding(Made):
    vectors_npy: str | None = None
    """For a project without vectors: a .npy file in base64, with one row an item."""


class EmbeddingRequest(Model):
    model: Literal["photos", "english", "multilingual"] | None = None
    """By default, the first on offer."""


@routes.get("/v1/embedders", Access.ADMIN)
async def list_embedders(call: Call) -> Embedders:
    """List the models that the service can embed with."""
    return await asyncio.to_thread(_embedders)


@routes.get(f"{PROJECT}/embedding", Access.OWNER)
async def get_embedding(call: Call) -> EmbeddingState:
    """Read which model made the project's vectors, or which ones could."""
    settings = await call.store.projects.settings(call.project_id)
    dimensions = await call.store.embeddings.dimensions(call.project_id)
    recipe = await call.store.embeddings.recipe(call.project_id)
    is_settled = dimensions or settings.vector_fields or settings.model
    return EmbeddingState(
        dimensions=dimensions,
        made=Made(model=recipe.model, columns=list(recipe.columns)) if recipe else None,
        offer=None if is_settled else await _offer(call, settings),
    )


@routes.put(f"{PROJECT}/embedding", Access.OWNER, body_limit=limits.UPLOAD_BYTES)
async def put_embedding(call: Call, body: GivenEmbedding) -> None:
    """Say which model made the project's vectors, and give them if it has none. Answers keep counting."""
    store, project, recipe = call.store, call.project_id, Recipe(body.model, tuple(body.columns))
    count = (await store.projects.status(project)).items
    if await store.embeddings.recipe(project) == recipe:  # A request whose reply was lost may come again.
        return
    if body.vectors_npy is None:
        await store.embeddings.record(project, recipe)
        return
    try:
        file = Upload("the file", await asyncio.to_thread(base64.b64decode, body.vectors_npy))
        vectors = await asyncio.to_thread(read_vectors, file, count)
    except ValueError as error:
        raise Problem(422, str(error), field="vectors_npy") from None
    await store.embeddings.attach(project, recipe, vectors, count)


@routes.post(f"{PROJECT}/embedding", Access.OWNER, produces=(JSON_LINES,))
async def embed_items(call: Call, body: EmbeddingRequest) -> web.StreamResponse:
    """Embed the items on the service's machine. Closing the connection stops it.

    Each line of the reply has `stage`, `done` and `total`. The last has the stage `done` and the `faults`
    of items that got no vector, or else it has an `error`.
    """
    await call.store.embeddings.check_attachable(call.project_id)
    settings = await call.store.projects.settings(call.project_id)
    if not (offer := await _offer(call, settings)):
        raise Problem(409, "The project has neither uploaded images nor text.")
    if offer.unavailable:
        raise Problem(409, offer.unavailable)
    chosen = next((model for model in offer.models if body.model in (None, model.name)), None)
    if chosen is None:
        raise Problem(422, f"This project needs a model for {offer.models[0].kind}", field="model")
    async with aclosing(_lines(call, settings, Recipe(chosen.repository, tuple(offer.columns)))) as lines:
        return await send_file(call.request, lines, name="progress.jsonl", media_type=JSON_LINES)


async def _lines(call: Call, settings: Settings, recipe: Recipe) -> AsyncGenerator[bytes, None]:
    try:
        async with aclosing(embed_project(call.store, call.project_id, settings, recipe)) as steps:
            async for step in steps:
                yield json.dumps(step).encode() + b"\n"
    except SamewiseError as error:
        yield json.dumps({"error": str(error)}).encode() + b"\n"


async def _offer(call: Call, settings: Settings) -> Offer | None:
    store, project = call.store, call.project_id
    count = (await store.projects.status(project)).items
    items = await store.items.at(project, range(0, count, count // SAMPLED_ITEMS + 1))
    columns: list[str] = []
    if settings.image_field and await store.images.digests(project):
        best, suggested = PRESETS["photos"].repository, True
    elif columns := await asyncio.to_thread(text_columns, items, prior_fields(settings, items)):
        best = await asyncio.to_thread(text_model, items, columns)
        suggested = bool(await asyncio.to_thread(sentence_columns, items, columns))
    else:
        return None
    known = await asyncio.to_thread(_embedders)
    models = [model for model in known.models if (model.kind == "texts") == bool(columns)]
    models.sort(key=lambda model: model.repository != best)
    return Offer(unavailable=known.unavailable, models=models, columns=columns, suggested=suggested)


def _embedders() -> Embedders:
    unavailable, here = embedding.why_unavailable(), set()
    if not unavailable:
        from samewise.embedding.hub import downloaded

        here = {name for name, preset in PRESETS.items() if downloaded(preset.repository)}
    models = [
        Embedder(name=name, repository=repository, kind=kind, download_megabytes=0 if name in here else size)
        for name, (repository, kind, size) in PRESETS.items()
    ]
    return Embedders(unavailable=unavailable, models=models)
