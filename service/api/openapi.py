"""The OpenAPI document, made from the route table and the models that validate requests."""

import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from http import HTTPStatus
from importlib.metadata import version
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaMode, models_json_schema

from samewise.store import PROJECT_ID
from service.api.problems import MEDIA_TYPE, ProblemDetails
from service.api.routing import ADMITTED, Route

Json = dict[str, Any]
Schemas = dict[tuple[Any, JsonSchemaMode], Json]

SECURITY_SCHEMES = {
    "admin": {"type": "http", "scheme": "bearer", "description": "The service's admin token."},
    "owner": {"type": "http", "scheme": "bearer", "description": "A token of the project's owner."},
    "oracle": {"type": "http", "scheme": "bearer", "description": "A token of one of the project's oracles."},
    "link": {"type": "http", "scheme": "bearer", "description": "The token of an annotator's link."},
}


@functools.cache
def document(routes: tuple[Route, ...]) -> Json:
    schemas, definitions = models_json_schema(
        list(_models(routes)), ref_template="#/components/schemas/{model}"
    )
    paths: dict[str, Json] = {}
    for route in routes:
        # OpenAPI has no place for aiohttp's pattern of a path parameter.
        path = re.sub(r":[^/]*\}", "}", route.path)
        paths.setdefault(path, {})[route.method.lower()] = _operation(route, path, schemas)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "samewise",
            "version": version("samewise"),
            "description": "Group items by asking whether two of them are the same.",
        },
        "paths": paths,
        "components": {"schemas": definitions["$defs"], "securitySchemes": SECURITY_SCHEMES},
    }


def _models(routes: Iterable[Route]) -> Iterator[tuple[type[BaseModel], JsonSchemaMode]]:
    yield ProblemDetails, "serialization"
    for route in routes:
        if route.body:
            yield route.body, "validation"
        if route.reply:
            yield route.reply, "serialization"


def _operation(route: Route, path: str, schemas: Schemas) -> Json:
    summary, _, description = route.description.partition("\n")
    problem = {"content": {MEDIA_TYPE: {"schema": schemas[ProblemDetails, "serialization"]}}}
    success: Json = {"description": HTTPStatus(route.status).phrase}
    if content := _content(schemas.get((route.reply, "serialization")), route.produces):
        success["content"] = content
    operation = {
        "operationId": route.handler.__name__,
        "tags": [route.handler.__module__.rpartition(".")[2]],
        "summary": summary,
        "description": description.strip(),
        "security": [{token: []} for token in ADMITTED.get(route.access, ())],
        "parameters": [*_path_parameters(path), *_query_parameters(route.query)],
        "responses": {
            str(route.status): success,
            "4XX": {"description": "The request is at fault, and nothing was stored.", **problem},
            "503": {"description": "The store is away: repeat after `Retry-After` seconds.", **problem},
        },
    }
    if content := _content(schemas.get((route.body, "validation")), route.consumes):
        required = route.body is None or any(
            field.is_required() for field in route.body.model_fields.values()
        )
        operation["requestBody"] = {"required": required, "content": content}
    return operation


def _content(schema: Json | None, raw_types: Sequence[str]) -> Json:
    if schema:
        return {"application/json": {"schema": schema}}
    return {media_type: {} for media_type in raw_types}


def _path_parameters(path: str) -> Iterator[Json]:
    for name in re.findall(r"\{(\w+)\}", path):
        schema = {"type": "string", **({"pattern": PROJECT_ID} if name == "project" else {})}
        yield {"name": name, "in": "path", "required": True, "schema": schema}


def _query_parameters(model: type[BaseModel] | None) -> Iterator[Json]:
    described = model.model_json_schema() if model else {}
    for name, schema in described.get("properties", {}).items():
        # A query string has no null: such a parameter is left out instead.
        if len(kinds := [kind for kind in schema.get("anyOf", []) if kind != {"type": "null"}]) == 1:
            schema = {**kinds[0], "description": schema.get("description", "")}
        yield {
            "name": name,
            "in": "query",
            "required": name in described.get("required", []),
            "schema": schema,
        }
