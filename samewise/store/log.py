"""Reading the log, which is a project's only truth."""

from collections.abc import AsyncIterator
from typing import Any, NamedTuple

from pydantic_core import from_json

from samewise.run.corrections import Correction
from samewise.store.connection import Connection
from samewise.store.errors import UnknownProject
from samewise.store.layout import AGAIN, key

CHUNK = 2000


class Entry(NamedTuple):
    id: int
    """Its place in the log, from 1."""
    kind: str
    body: dict[str, Any]
    """docs/how-it-works/storage.md lists the kinds and their fields."""

    @property
    def is_last_word(self) -> bool:
        """Whether it answers a pair that was asked again, and so holds whatever the engine finds."""
        return self.kind == "answer" and self.body.get("query", "").startswith(AGAIN)


class Log:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def read(self, project: str, after: int, until: int) -> AsyncIterator[list[Entry]]:
        """Yield, in chunks, the entries whose id is above `after` and at most `until`."""
        for first in range(after + 1, until + 1, CHUNK):
            last = min(first + CHUNK - 1, until)
            stored = await self._connection.call("XRANGE", key(project, "log"), f"{first}-0", f"{last}-0")
            if len(stored) != last - first + 1:
                raise UnknownProject(f"Project {project} was deleted meanwhile.")
            kinds, bodies = zip(*[fields.popitem() for _, fields in stored], strict=True)
            # One call for the chunk: a call for each entry costs several times the parsing itself.
            parsed = from_json(b"[%b]" % b",".join(bodies), cache_strings="keys")
            yield list(map(Entry, range(first, last + 1), map(bytes.decode, kinds), parsed))


def entry_id(number: int) -> int:
    """Bring a number from outside into the range that a script can look up."""
    return min(max(number, 0), 2**53)


def correction_of(body: dict[str, Any]) -> Correction:
    return Correction(body["kind"], body["items"], body.get("joins", ()), body.get("leaves", ()))
