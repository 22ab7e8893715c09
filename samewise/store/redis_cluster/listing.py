"""The list of projects, which on a cluster is out of their scripts' reach.

A project is listed before it exists and until after it is gone, so the list errs only by naming too many.
"""

import asyncio

from samewise.store.connection import Connection
from samewise.store.layout import PROJECTS, key


async def enlist(connection: Connection, project: str) -> None:
    await connection.call("SADD", PROJECTS, project, writes=True)


async def mend_listing(connection: Connection, project: str) -> None:
    """List a project if it exists or is being created, and otherwise take it off the list."""
    own_keys = key(project, "project"), key(project, "upload")
    if not await connection.call("EXISTS", *own_keys):
        await connection.call("SREM", PROJECTS, project, writes=True)
    # It may have been created again meanwhile.
    if await connection.call("EXISTS", *own_keys):
        await enlist(connection, project)


async def existing(connection: Connection, projects: list[str]) -> list[str]:
    calls = (connection.call("HEXISTS", key(project, "project"), "format") for project in projects)
    return [project for project, exists in zip(projects, await asyncio.gather(*calls), strict=True) if exists]
