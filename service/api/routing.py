"""Routes as data. Access checks, validation and the OpenAPI document all come from these declarations."""

import enum
import functools
import inspect
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from typing import Any, get_type_hints

from aiohttp import web
from pydantic import BaseModel, ConfigDict

from samewise.store import Store
from samewise.store.links import Link
from samewise.store.tokens import Token
from service.api import limits

Handler = Callable[..., Awaitable[Any]]

PROJECT = "/v1/projects/{project}"


class Access(enum.Enum):
    PUBLIC = "public"
    ADMIN = "admin"
    OWNER = "owner"
    ORACLE = "oracle"
    QUEUE = "queue"
    LINK = "link"
    VISITOR = "visitor"  # also an open link whose holder has not joined yet
    SIGNED = "signed"  # no token: the handler checks the request's signature


# The kinds of token that each access admits. All but the admin's hold only for the project in the path.
ADMITTED = {
    Access.ADMIN: ("admin",),
    Access.OWNER: ("admin", "owner"),
    Access.ORACLE: ("admin", "owner", "oracle"),
    Access.QUEUE: ("admin", "owner", "oracle", "link"),
    Access.LINK: ("admin", "owner", "link"),
    Access.VISITOR: ("admin", "owner", "link"),
}


class Model(BaseModel):
    """A request or reply. Nothing is coerced, and a misspelt field is an error."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, use_attribute_docstrings=True)


@dataclass(slots=True)
class Call:
    """One request that has passed its route's access check."""

    request: web.Request
    store: Store
    link: Link | None
    token: Token | None
    """Both are None for the admin, and on a route that wants no token."""

    @property
    def oracle(self) -> str | None:
        """The one oracle that the caller's token may act for, or None if it is not an oracle's."""
        return self.token.oracle if self.token else None

    @property
    def only_for(self) -> str | None:
        """The one annotator that the caller may act for, or None for any."""
        return self.link.annotator if self.link else None

    @property
    def path(self) -> web.UrlMappingMatchInfo:
        return self.request.match_info

    @property
    def project_id(self) -> str:
        return self.path["project"]


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    access: Access
    handler: Handler
    status: int
    body: type[BaseModel] | None
    query: type[BaseModel] | None
    reply: type[BaseModel] | None
    body_limit: int
    consumes: tuple[str, ...]
    produces: tuple[str, ...]

    @property
    def description(self) -> str:
        return inspect.getdoc(self.handler) or ""


ROUTE_TABLE = web.AppKey("route_table", tuple[Route, ...])


class Routes:
    """A module's routes. A handler's `body`, `query` and return annotations name its models."""

    def __init__(self) -> None:
        self._routes: list[Route] = []
        self.get = functools.partial(self._declare, "GET")
        self.post = functools.partial(self._declare, "POST")
        self.put = functools.partial(self._declare, "PUT")
        self.patch = functools.partial(self._declare, "PATCH")
        self.delete = functools.partial(self._declare, "DELETE")

    def __iter__(self) -> Iterator[Route]:
        return iter(self._routes)

    def _declare(
        self,
        method: str,
        path: str,
        access: Access,
        *,
        status: int = 200,
        body_limit: int = limits.BODY_BYTES,
        consumes: tuple[str, ...] = (),
        produces: tuple[str, ...] = (),
    ) -> Callable[[Handler], Handler]:
        """`consumes` and `produces` are the media types of a handler that deals in raw bytes."""

        def register(handler: Handler) -> Handler:
            hints = get_type_hints(handler)
            returned = hints["return"]
            self._routes.append(
                Route(
                    method=method,
                    path=path,
                    access=access,
                    handler=handler,
                    status=204 if returned is type(None) else status,
                    body=hints.get("body"),
                    query=hints.get("query"),
                    reply=returned if issubclass(returned, BaseModel) else None,
                    body_limit=body_limit,
                    consumes=consumes,
                    produces=produces,
                )
            )
            return handler

        return register
