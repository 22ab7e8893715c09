"""Vectors that a model gave a project's items, and the note of which model that was."""

import asyncio
import json

from numpy.typing import ArrayLike

from samewise.embedding.recipe import Recipe
from samewise.run.fields import check_takes_vectors
from samewise.store.connection import Connection
from samewise.store.errors import Conflict
from samewise.store.projects import Projects
from samewise.store.table import Table
from samewise.store.upload import Upload, vector_rows

_TABLE, _ROW = "embedding", "recipe"


class Embeddings:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def dimensions(self, project: str) -> int:
        return (await self._connection.fields(project)).number("dimensions")

    async def recipe(self, project: str) -> Recipe | None:
        stored = await Table(self._connection, project, _TABLE).get(_ROW)
        model, columns = json.loads(stored) if stored else (None, ())
        return Recipe(model, tuple(columns)) if model else None

    async def record(self, project: str, recipe: Recipe) -> None:
        """Say how the vectors that the project has were made."""
        if not await self.dimensions(project):
            raise Conflict("The project has no vectors.")
        if not await Table(self._connection, project, _TABLE).put(
            _ROW, json.dumps(recipe).encode(), replace=False
        ):
            raise Conflict("The project's vectors were made in another way.")

    async def check_attachable(self, project: str) -> None:
        settings = await Projects(self._connection).settings(project)
        if settings.vector_fields or await self.dimensions(project):
            raise Conflict("The project's items already have vectors.")
        check_takes_vectors(settings)

    async def attach(self, project: str, recipe: Recipe, vectors: ArrayLike, count: int) -> None:
        """Give each of the `count` items a vector, all at once. The answers so far keep counting."""
        await self.check_attachable(project)
        rows = await asyncio.to_thread(vector_rows, vectors, count)
        async with Upload.begin(self._connection, project, dimensions=0) as upload:
            await upload.attach_vectors(rows, f"{_TABLE}:{_ROW}", json.dumps(recipe))
