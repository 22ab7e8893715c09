"""Tokens for one project, so that a script or a judge need not hold the admin's."""

import time
from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from samewise.store.tokens import Role, Token
from service.api.problems import Problem
from service.api.routes.links import TEN_YEARS
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name, moment

routes = Routes()


class NewToken(Model):
    role: Role
    """An `owner` may do anything within the project. An `oracle` may lease and answer as that oracle."""
    oracle: Name | None = None
    """Which of the project's oracles. It may be left out if there is only one."""
    name: Name | None = None
    """A note of who or what holds it."""
    expires_in: Annotated[float, Field(gt=0, le=TEN_YEARS)] | None = None
    """Seconds from now. By default it lasts until it is revoked."""

    @model_validator(mode="after")
    def has_one_role(self) -> Self:
        if self.role == "owner" and self.oracle is not None:
            raise ValueError("An owner's token is not tied to an oracle")
        return self


class TokenDetails(Model):
    id: str
    role: Role
    oracle: str | None
    name: str | None
    expires_at: datetime | None
    created_at: datetime


class IssuedToken(TokenDetails):
    token: str
    """Shown this once: the service keeps only its hash."""


class TokenList(Model):
    tokens: list[TokenDetails]


@routes.post(f"{PROJECT}/tokens", Access.OWNER, status=201)
async def create_token(call: Call, body: NewToken) -> IssuedToken:
    """Make a token for this project alone. Only the admin can make an owner's."""
    _check_authority(call, body.role)
    token, secret = await call.store.tokens.add(
        Token(
            call.project_id,
            body.role,
            oracle=await _oracle(call, body.oracle) if body.role == "oracle" else None,
            name=body.name,
            expires_at=time.time() + body.expires_in if body.expires_in else None,
        )
    )
    return IssuedToken(**vars(_details(token)), token=secret)


@routes.get(f"{PROJECT}/tokens", Access.OWNER)
async def list_tokens(call: Call) -> TokenList:
    """List the tokens that are not revoked."""
    return TokenList(tokens=list(map(_details, await call.store.tokens.all(call.project_id))))


@routes.delete(f"{PROJECT}/tokens/{{token_id}}", Access.OWNER)
async def revoke_token(call: Call) -> None:
    """Revoke a token. What was done with it stays. Only the admin can revoke an owner's."""
    if token := await call.store.tokens.get(call.project_id, call.path["token_id"]):
        _check_authority(call, token.role)
    if not await call.store.tokens.revoke(call.project_id, call.path["token_id"]):
        raise Problem(404, "The project has no such token.")


def _check_authority(call: Call, role: Role) -> None:
    # An owner could otherwise outlast their own token, or shut the other owners out.
    if call.token and role == "owner":
        raise Problem(403, "Only the admin token can make or revoke an owner's token.")


async def _oracle(call: Call, named: str | None) -> str:
    oracles = list((await call.store.projects.settings(call.project_id)).oracles)
    if named is None and len(oracles) == 1:
        return oracles[0]
    if named is None or named not in oracles:
        raise Problem(422, f"Name one of the project's oracles: {', '.join(oracles)}", field="oracle")
    return named


def _details(token: Token) -> TokenDetails:
    return TokenDetails(
        id=token.id,
        role=token.role,
        oracle=token.oracle,
        name=token.name,
        expires_at=moment(token.expires_at) if token.expires_at else None,
        created_at=moment(token.created_at),
    )
