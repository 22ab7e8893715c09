"""Embedding a stored project's items on the service's machine, for the dashboard."""

import asyncio
from collections.abc import AsyncGenerator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

from samewise import Settings
from samewise.embedding.recipe import Recipe, texts_of
from samewise.embedding.results import Embedded, matrix_of
from samewise.store import Store
from samewise.store.items import Item
from worker.threads import in_thread

if TYPE_CHECKING:
    from samewise.embedding.embedder import Embedder

IMAGES_A_STEP, TEXTS_A_STEP = 16, 512
# A proxy would cut a reply that is silent through a long download.
SILENT_SECONDS = 2
NAMED_FAULTS = 100


async def embed_project(
    store: Store, project: str, settings: Settings, recipe: Recipe
) -> AsyncGenerator[dict[str, Any], None]:
    """Yield the progress. Nothing is stored before the end, but the cache keeps what was computed."""
    items = [item async for chunk in store.items.stream(project) for item in chunk]
    loading = asyncio.ensure_future(in_thread(_load, recipe.model))
    try:
        while not loading.done():
            yield {"stage": "model", "done": 0, "total": len(items)}
            await asyncio.wait([loading], timeout=SILENT_SECONDS)
    finally:
        loading.cancel()
    results: list[Embedded] = []
    with closing(loading.result()) as embedder:
        step = TEXTS_A_STEP if recipe.columns else IMAGES_A_STEP
        for start in range(0, len(items), step):
            yield {"stage": "items", "done": start, "total": len(items)}
            some = items[start : start + step]
            if recipe.columns:
                batches = embedder.of_texts(texts_of(some, recipe.columns))
            else:
                batches = embedder.of_images(await _images(store, project, some, settings.image_field or ""))
            for batch in await in_thread(list[list[Embedded]], batches):
                results += [each._replace(row=start + each.row) for each in batch]
    await store.embeddings.attach(project, recipe, await in_thread(matrix_of, results), len(items))
    faults = [f"{items[each.row]['id']} {each.fault}" for each in results if each.fault]
    yield {
        "stage": "done",
        "done": len(items) - len(faults),
        "total": len(items),
        "faults": faults[:NAMED_FAULTS],
    }


def _load(model: str) -> "Embedder":
    from samewise.embedding.embedder import Embedder
    from samewise.embedding.hub import find_model

    return Embedder(find_model(model, announce=lambda _: None))


async def _images(store: Store, project: str, items: Sequence[Item], field: str) -> list[bytes]:
    return [await store.images.get(project, str(item.get(field, ""))) or b"" for item in items]
