"""Who may call a route."""

import hmac

from aiohttp import web

from samewise.store import Store
from samewise.store.links import Link
from service import limits
from service.problems import RETRY_SOON, Problem
from service.routing import Access
from service.throttle import Throttle

CHALLENGE = {"WWW-Authenticate": "Bearer"}


class Gate:
    def __init__(self, store: Store, admin_token: str) -> None:
        self._store = store
        self._admin_token = admin_token.encode()
        self._throttle = Throttle(limits.LINK_REQUESTS_A_SECOND, limits.LINK_BURST)

    async def admit(self, request: web.Request, access: Access) -> Link | None:
        """Raise unless the request may call a route of this access. Return its link, if it came by one."""
        if access in (Access.PUBLIC, Access.SIGNED):
            return None
        token = _bearer_token(request)
        if hmac.compare_digest(token.encode(errors="surrogateescape"), self._admin_token):
            return None
        link = await self._store.links.find(token)
        if link is None:
            raise Problem(401, "The token is wrong, has expired or was revoked.", headers=CHALLENGE)
        if access is Access.ADMIN or link.project != request.match_info.get("project"):
            raise Problem(403, "A link only serves to answer its own project's questions.")
        if link.annotator is None and access is not Access.VISITOR:
            raise Problem(
                403, "An open link only admits visitors: join the project to get a link of your own."
            )
        if not self._throttle.admits(link.id):
            limit = f"{limits.LINK_REQUESTS_A_SECOND} requests a second"
            raise Problem(429, f"This link is over its limit of {limit}.", headers=RETRY_SOON)
        return link


def _bearer_token(request: web.Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise Problem(401, "Send a token in the header 'Authorization: Bearer TOKEN'.", headers=CHALLENGE)
    return token.strip()
