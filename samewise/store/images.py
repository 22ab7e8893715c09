"""A project's uploaded images, by name."""

import hashlib
import json

from samewise.store.connection import Connection
from samewise.store.errors import NotYours, UnknownQuery
from samewise.store.layout import key
from samewise.store.table import Table


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Images:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def put(self, project: str, name: str, content: bytes) -> None:
        # The digest comes second, so an upload that was cut short between the two is made again.
        await Table(self._connection, project, "images").put(name, content)
        await Table(self._connection, project, "image_digests").put(name, digest_of(content).encode())

    async def get(self, project: str, name: str) -> bytes | None:
        await self._connection.run("status", project)
        return await Table(self._connection, project, "images").get(name)

    async def digests(self, project: str) -> dict[str, str]:
        """Return each image's SHA-256, by name."""
        await self._connection.run("status", project)
        stored = await Table(self._connection, project, "image_digests").all()
        return {name: digest.decode() for name, digest in stored.items()}

    async def on_show(self, project: str, query_id: str, annotator: str | None) -> list[str]:
        """Return the ids of the items whose images an unanswered query shows to its annotator."""
        stored = await self._connection.call("HGET", key(project, "queries"), query_id)
        query = json.loads(stored) if stored else {}
        if query and annotator not in (None, query.get("annotator")):
            raise NotYours("This query was handed to another annotator.")
        if query.get("state") not in ("leased", "expired"):
            raise UnknownQuery("There is no such query waiting for its answer.")
        return [query["left"], query["right"], *query.get("alike", ())]
