"""Who may call a route."""

import hmac

from aiohttp import web

from service.problems import Problem
from service.routing import Access

ADMIN_TOKEN = web.AppKey("admin_token", bytes)
CHALLENGE = {"WWW-Authenticate": "Bearer"}


def authorize(request: web.Request, access: Access) -> None:
    if access in (Access.PUBLIC, Access.SIGNED):
        return
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise Problem(401, "Send a token in the header 'Authorization: Bearer TOKEN'.", headers=CHALLENGE)
    if not hmac.compare_digest(token.strip().encode(errors="surrogateescape"), request.app[ADMIN_TOKEN]):
        raise Problem(401, "The token is not valid.", headers=CHALLENGE)
