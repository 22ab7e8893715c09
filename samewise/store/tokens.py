"""Tokens that open one project, as its owner or as one of its oracles. As with links, only a hash is kept."""

import json
import re
import secrets
import time
from dataclasses import asdict, dataclass, field, replace
from typing import Literal

from samewise.store.connection import Connection, encode
from samewise.store.layout import is_project_id
from samewise.store.links import id_of
from samewise.store.table import Table

Role = Literal["owner", "oracle"]

_SHAPE = re.compile(r"(.+)\.(?:owner|oracle)-[0-9a-f]{40}")


@dataclass(frozen=True)
class Token:
    project: str
    role: Role
    oracle: str | None = None
    name: str | None = None
    expires_at: float | None = None
    created_at: float = field(default_factory=time.time)
    id: str = ""

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= time.time()


class Tokens:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def add(self, token: Token) -> tuple[Token, str]:
        """Store a token, and return it with its id, and its secret."""
        # The role in the secret is for people and pages to read. Only the stored one counts.
        secret = f"{token.project}.{token.role}-{secrets.token_hex(20)}"
        token = replace(token, id=id_of(secret))
        await self._table(token.project).put(token.id, encode(asdict(token)))
        return token, secret

    async def find(self, secret: str) -> Token | None:
        """Return the token of a secret, unless it is unknown, expired or revoked."""
        shape = _SHAPE.fullmatch(secret)
        token = await self.get(shape[1], id_of(secret)) if shape and is_project_id(shape[1]) else None
        return None if token is None or token.has_expired else token

    async def get(self, project: str, token_id: str) -> Token | None:
        stored = await self._table(project).get(token_id)
        return _decode(project, stored) if stored else None

    async def all(self, project: str) -> list[Token]:
        """Return the tokens that are not revoked, oldest first."""
        await self._connection.fields(project)
        tokens = (_decode(project, stored) for stored in (await self._table(project).all()).values())
        return sorted(filter(None, tokens), key=lambda token: token.created_at)

    async def revoke(self, project: str, token_id: str) -> bool:
        """End a token, and return whether there was one."""
        await self._connection.fields(project)
        return await self._table(project).remove(token_id)

    def _table(self, project: str) -> Table:
        return Table(self._connection, project, "tokens")


def _decode(project: str, stored: bytes) -> Token | None:
    token = Token(**json.loads(stored))
    # A backup that was restored under another id holds the original's tokens, which do not open it.
    return token if token.project == project else None
