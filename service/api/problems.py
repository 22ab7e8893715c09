"""Errors as RFC 9457 problem details, naming the field at fault."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus

from aiohttp import web
from pydantic import ValidationError

from samewise.errors import ContradictionError, SamewiseError
from samewise.formats import FileError
from samewise.store import Conflict, NewerFormat, NotYours, StoreUnavailable, UnknownProject, UnknownQuery
from service.api.routing import Model

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "1"}

# The first match wins; any other error of ours is the caller's input.
STATUS_OF_ERROR: tuple[tuple[type[Exception], int], ...] = (
    (UnknownProject, 404),
    (UnknownQuery, 404),
    (NotYours, 403),
    (Conflict, 409),
    (ContradictionError, 409),
    (StoreUnavailable, 503),
    (NewerFormat, 503),
)


class ProblemDetails(Model):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    field: str | None = None
    """The part of the request at fault, such as `answers[3].value`."""


class Problem(Exception):  # noqa: N818
    def __init__(
        self, status: int, detail: str, *, field: str | None = None, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.detail = detail if field is None or field in detail else f"{field}: {detail}"
        self.field = field
        self.headers = headers

    def response(self) -> web.Response:
        details = ProblemDetails(
            title=HTTPStatus(self.status).phrase,
            status=self.status,
            detail=self.detail.encode(errors="backslashreplace").decode(),
            field=self.field,
        )
        return web.Response(
            status=self.status,
            body=details.model_dump_json(exclude_none=True).encode(),
            content_type=MEDIA_TYPE,
            headers=self.headers,
        )


def as_problem(error: Exception, request: web.Request) -> Problem:
    if isinstance(error, Problem):
        return error
    if isinstance(error, web.HTTPException):
        allowed = {"Allow": error.headers["Allow"]} if "Allow" in error.headers else None
        return Problem(error.status, f"{error.reason}: {request.method} {request.path}", headers=allowed)
    if isinstance(error, SamewiseError | FileError):
        status = next((status for kind, status in STATUS_OF_ERROR if isinstance(error, kind)), 422)
        field = getattr(error, "field", None)
        return Problem(status, str(error), field=field, headers=RETRY_SOON if status == 503 else None)
    log.error("A request failed", exc_info=error)
    return Problem(500, "The service failed; its log has the cause.")


def invalid(error: ValidationError) -> Problem:
    """The first fault that pydantic found."""
    first = error.errors(include_url=False, include_input=False)[0]
    if first["type"] == "json_invalid":
        return Problem(400, f"The body is not valid JSON: {first['ctx']['error']}", field="body")
    message = first["msg"].removeprefix("Value error, ")
    if first["type"] == "extra_forbidden":
        message = "There is no such field"
    if (others := error.error_count() - 1) > 0:
        message += f" (and {others} more {'fault' if others == 1 else 'faults'})"
    field = _field_path(first["loc"]) or "body"
    return Problem(422, f"{field}: {message}", field=field)


def _field_path(location: Sequence[int | str]) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")
