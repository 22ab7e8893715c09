"""Named values that other parts keep with a project, such as its links. They go wherever the project goes."""

from collections.abc import AsyncIterator

from samewise.store.connection import Connection
from samewise.store.layout import key


class Table:
    def __init__(self, connection: Connection, project: str, name: str) -> None:
        self._connection = connection
        self._project = project
        self._key = key(project, "tables")
        self._prefix = f"{name}:"

    async def put(self, field: str, value: bytes, *, replace: bool = True) -> bool:
        """Store a value, and return whether the field now holds it."""
        stored = await self._connection.run(
            "put_row", self._project, value, field=self._prefix + field, replace=replace
        )
        return bool(stored)

    async def get(self, field: str) -> bytes | None:
        value: bytes | None = await self._connection.call("HGET", self._key, self._field(field))
        return value

    async def remove(self, field: str) -> bool:
        return bool(await self._connection.call("HDEL", self._key, self._field(field), writes=True))

    async def all(self) -> dict[str, bytes]:
        found = [rows async for rows in scan(self._connection, self._project, self._prefix, 1000)]
        return {field.removeprefix(self._prefix): value for rows in found for field, value in rows.items()}

    def _field(self, field: str) -> bytes:
        return (self._prefix + field).encode(errors="surrogatepass")


async def scan(
    connection: Connection, project: str, prefix: str, step: int
) -> AsyncIterator[dict[str, bytes]]:
    """Yield the rows whose full names start with `prefix`, looking at about `step` rows at a time."""
    cursor = None
    while cursor != 0:
        cursor, found = await connection.call(
            "HSCAN", key(project, "tables"), cursor or 0, "MATCH", f"{prefix}*", "COUNT", step
        )
        if found:
            yield {field.decode(): value for field, value in found.items()}
