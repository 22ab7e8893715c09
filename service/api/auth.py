"""Who may call a route."""

import hmac

from aiohttp import web

from samewise.store import Store
from samewise.store.links import ADMIN, Link
from samewise.store.tokens import Token
from service.api import limits
from service.api.problems import RETRY_SOON, Problem
from service.api.routing import ADMITTED, Access
from service.api.sign_in import SignIn
from service.api.throttle import Throttle

CHALLENGE = {"WWW-Authenticate": "Bearer"}


class Gate:
    def __init__(self, store: Store, admin_token: str, sign_in: SignIn | None = None) -> None:
        self._store = store
        self._admin_token = admin_token.encode()
        self._sign_in = sign_in
        self._throttle = Throttle(limits.LINK_REQUESTS_A_SECOND, limits.LINK_BURST)

    async def admit(self, request: web.Request, access: Access) -> Link | Token | None:
        """Raise unless the request may call a route of this access. Return its link or project token."""
        if access in (Access.PUBLIC, Access.SIGNED):
            return None
        token = _bearer_token(request)
        given = token.encode(errors="surrogateescape")
        if hmac.compare_digest(given, self._admin_token) or (self._sign_in and self._sign_in.admits(given)):
            return None
        if scoped := await self._store.tokens.find(token):
            _check_scope(scoped, request, access)
            return scoped
        link = await self._store.links.find(token)
        if link is None:
            raise Problem(401, "The token is wrong, has expired or was revoked.", headers=CHALLENGE)
        if "link" not in ADMITTED[access] and await is_owners(self._store, link):
            _check_scope(as_owner := Token(link.project, "owner"), request, access)
            return as_owner
        if "link" not in ADMITTED[access] or link.project != request.match_info.get("project"):
            raise Problem(403, "A link only serves to answer its own project's questions.")
        if link.annotator is None and access is not Access.VISITOR:
            raise Problem(
                403, "An open link only admits visitors: join the project to get a link of your own."
            )
        if not self._throttle.admits(link.id):
            limit = f"{limits.LINK_REQUESTS_A_SECOND} requests a second"
            raise Problem(429, f"This link is over its limit of {limit}.", headers=RETRY_SOON)
        return link


async def is_owners(store: Store, link: Link) -> bool:
    """Whether the link carries an owner's rights. If an owner's token made it, they end with that."""
    if link.owner is None or link.owner == ADMIN:
        return link.owner == ADMIN
    token = await store.tokens.get(link.project, link.owner)
    return token is not None and not token.has_expired


def _check_scope(token: Token, request: web.Request, access: Access) -> None:
    if access is Access.ADMIN:
        raise Problem(403, f"This needs the admin token. Yours only opens the project {token.project}.")
    if token.project != request.match_info.get("project"):
        raise Problem(403, f"This token only opens the project {token.project}.")
    if token.role not in ADMITTED[access]:
        raise Problem(403, "An oracle's token only serves to lease and answer. This needs an owner's.")


def _bearer_token(request: web.Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise Problem(401, "Send a token in the header 'Authorization: Bearer TOKEN'.", headers=CHALLENGE)
    return token.strip()
