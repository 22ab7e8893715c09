"""Named values that other parts keep with a project, such as its links. They go wherever the project goes."""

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
        return bool(await self._connection.call("HDEL", self._key, self._field(field)))

    async def all(self) -> dict[str, bytes]:
        rows: dict[str, bytes] = {}
        cursor = None
        while cursor != 0:
            cursor, found = await self._connection.call(
                "HSCAN", self._key, cursor or 0, "MATCH", f"{self._prefix}*", "COUNT", 1000
            )
            rows |= {field.decode().removeprefix(self._prefix): value for field, value in found.items()}
        return rows

    def _field(self, field: str) -> bytes:
        return (self._prefix + field).encode(errors="surrogatepass")
