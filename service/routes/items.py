"""A project's items."""

import asyncio

from service.item_checks import check_items
from service.routing import PROJECT, Access, Call, Model, Routes
from service.schemas import Item, ProjectStatus

routes = Routes()


class Items(Model):
    items: list[Item]


@routes.get(f"{PROJECT}/items", Access.ADMIN)
async def list_items(call: Call) -> Items:
    """List the items in the order given."""
    chunks = call.store.items.stream(call.project_id)
    return Items.model_construct(items=[item async for chunk in chunks for item in chunk])


@routes.post(f"{PROJECT}/items", Access.ADMIN)
async def add_items(call: Call, body: Items) -> ProjectStatus:
    """Add items. Earlier answers keep counting."""
    await asyncio.to_thread(check_items, body.items)
    return ProjectStatus.of(await call.store.projects.add_items(call.project_id, body.items))
