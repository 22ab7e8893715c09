"""A project's items."""

import asyncio
import base64

from samewise.formats import Upload
from samewise.formats.vectors import Vectors, read_vectors
from service.api import limits
from service.api.item_checks import check_items
from service.api.problems import Problem
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Item, ProjectStatus

routes = Routes()


class Items(Model):
    items: list[Item]


class NewItems(Items):
    vectors: list[list[float]] | None = None
    """One row an item."""
    vectors_npy: str | None = None
    """The same as a .npy file in base64, which is smaller and quicker."""

    def checked_vectors(self) -> list[list[float]] | Vectors | None:
        """Check the items against the limits, and return their vectors."""
        check_items(self.items)
        if self.vectors_npy is None:
            return self.vectors
        if self.vectors is not None:
            raise Problem(422, "Give either vectors or vectors_npy, not both", field="vectors_npy")
        try:
            return read_vectors(Upload("the file", base64.b64decode(self.vectors_npy)), len(self.items))
        except ValueError as error:
            raise Problem(422, str(error), field="vectors_npy") from None


@routes.get(f"{PROJECT}/items", Access.OWNER)
async def list_items(call: Call) -> Items:
    """List the items in the order given."""
    chunks = call.store.items.stream(call.project_id)
    return Items.model_construct(items=[item async for chunk in chunks for item in chunk])


@routes.post(f"{PROJECT}/items", Access.OWNER, body_limit=limits.UPLOAD_BYTES)
async def add_items(call: Call, body: NewItems) -> ProjectStatus:
    """Add items. Earlier answers keep counting."""
    vectors = await asyncio.to_thread(body.checked_vectors)
    return ProjectStatus.of(await call.store.projects.add_items(call.project_id, body.items, vectors))
