"""Annotators' links. Only a hash of each token is kept, so neither Redis nor a backup gives one away."""

import hashlib
import json
import secrets
import time
from dataclasses import asdict, dataclass, field, replace

from samewise.store.connection import Connection, encode
from samewise.store.layout import is_project_id
from samewise.store.table import Table

ADMIN = "admin"


@dataclass(frozen=True)
class Link:
    project: str
    annotator: str | None
    """None for an open link, which only admits visitors and gives each a link of their own."""
    oracle: str | None = None
    expires_at: float | None = None
    max_answers: int | None = None
    completion_code: str | None = None
    max_visitors: int | None = None
    parent: str | None = None
    """The open link that admitted this visitor."""
    created_at: float = field(default_factory=time.time)
    id: str = ""
    last_word: bool = False
    """Its annotator is asked again when an answer of theirs is overruled, and is then obeyed."""
    owner: str | None = None
    """For an owner's own link, whose rights it carries: `ADMIN`, or the id of an owner's token."""


class Links:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def add(self, link: Link) -> tuple[Link, str]:
        """Store a link, and return it with its id, and its token."""
        # The token names its project, so that it is recognised, and refused, on any other route.
        token = f"{link.project}.{'own-' if link.owner else ''}{secrets.token_hex(20)}"
        link = replace(link, id=id_of(token))
        stored = asdict(link)
        for name in ("last_word", "owner"):
            if not stored[name]:
                del stored[name]  # An earlier version that shares the store can still read it.
        await self._connection.run(
            "add_link",
            link.project,
            encode(stored),
            id=link.id,
            parent=link.parent,
            seats=link.max_visitors,
        )
        return link, token

    async def admit(self, open_link: Link, participant: str | None) -> tuple[Link, str]:
        """Give a visitor a link of their own. The random suffix keeps one from posing as another."""
        annotator = f"{participant or 'visitor'}-{secrets.token_hex(4)}"
        return await self.add(
            replace(open_link, annotator=annotator, parent=open_link.id, created_at=time.time())
        )

    async def find(self, token: str) -> Link | None:
        """Return the link of a token, unless it is unknown, expired or revoked."""
        project = token.rpartition(".")[0]
        link = await self._get(project, id_of(token)) if is_project_id(project) else None
        if link is None or (link.expires_at is not None and link.expires_at <= time.time()):
            return None
        return None if link.parent and not await self._get(project, link.parent) else link

    async def all(self, project: str) -> list[Link]:
        """Return the links that are not revoked, oldest first."""
        await self._connection.fields(project)
        links = {
            name: _decode(project, stored) for name, stored in (await self._table(project).all()).items()
        }
        standing = (link for link in links.values() if link.parent is None or link.parent in links)
        return sorted(standing, key=lambda link: link.created_at)

    async def revoke(self, project: str, link_id: str) -> bool:
        """End a link, and with an open one those of its visitors. Return whether there was one."""
        await self._connection.fields(project)
        return await self._table(project).remove(link_id)

    async def _get(self, project: str, link_id: str) -> Link | None:
        stored = await self._table(project).get(link_id)
        return _decode(project, stored) if stored else None

    def _table(self, project: str) -> Table:
        return Table(self._connection, project, "links")


def id_of(token: str) -> str:
    return hashlib.sha256(token.encode(errors="surrogateescape")).hexdigest()[:32]


def _decode(project: str, stored: bytes) -> Link:
    # A backup may have been restored under another id.
    return Link(**{**json.loads(stored), "project": project})
