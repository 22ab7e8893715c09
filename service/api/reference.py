"""The OpenAPI document as one HTML page, with no script and nothing to fetch."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from html import escape
from typing import Any

Json = dict[str, Any]

STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 0 auto; padding: 1rem }
h2 { margin-top: 2.5rem; text-transform: capitalize }
h3 { margin: 0; font: 600 1rem ui-monospace, monospace; overflow-wrap: anywhere }
nav a { margin-right: .75rem; display: inline-block }
section { border-top: 1px solid #8885; padding: .75rem 0; overflow-x: auto }
section:target { background: #8882 }
p { margin: .35rem 0 }
table { border-collapse: collapse; font-size: .9rem }
td { padding: .15rem 1rem .15rem 0; vertical-align: top }
small { opacity: .75 }
"""
_STYLE_HASH = base64.b64encode(hashlib.sha256(STYLE.encode()).digest()).decode()
POLICY = f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; frame-ancestors 'none'"

BOUNDS = ("minimum", "exclusiveMinimum", "maximum", "maxLength", "maxItems", "pattern", "default")


def reference_page(document: Json) -> str:
    groups: dict[str, list[str]] = {}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            groups.setdefault(operation["tags"][0], []).append("".join(_operation(method, path, operation)))
    groups["schemas"] = [_schema(name, schema) for name, schema in document["components"]["schemas"].items()]
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8"><title>samewise API</title>',
            f'<meta name="viewport" content="width=device-width"><style>{STYLE}</style>',
            f"<h1>samewise API {escape(document['info']['version'])}</h1>",
            "<p>Send a token as <code>Authorization: Bearer TOKEN</code>. An error is a",
            '<a href="#ProblemDetails">problem document</a>.',
            'For programs: <a href="openapi.json">openapi.json</a>.</p><nav>',
            *(f'<a href="#{tag}">{tag}</a>' for tag in groups),
            "</nav>",
            *(f'<h2 id="{tag}">{tag}</h2>{"".join(sections)}' for tag, sections in groups.items()),
        ]
    )


def _operation(method: str, path: str, operation: Json) -> Iterator[str]:
    tokens = " or ".join(name for option in operation["security"] for name in option) or "none"
    status, success = next(iter(operation["responses"].items()))
    facts = [f"Token: {tokens}"]
    if body := operation.get("requestBody"):
        facts.append(f"Body: {_content(body)}")
    facts.append(f"Reply: {status} {_content(success)}")
    yield f'<section id="{operation["operationId"]}"><h3>{method.upper()} {escape(path)}</h3>'
    yield f"<p>{_prose(operation['summary'])} {_prose(operation['description'])}</p>"
    yield f"<p><small>{' · '.join(facts)}</small></p><table>"
    for parameter in operation["parameters"]:
        if parameter["in"] == "query":
            yield _field(f"?{parameter['name']}", parameter["schema"], parameter["required"])
    yield "</table></section>"


def _schema(name: str, schema: Json) -> str:
    required = schema.get("required", [])
    rows = "".join(
        _field(field, part, field in required) for field, part in schema.get("properties", {}).items()
    )
    about = _prose(schema.get("description", ""))
    return f'<section id="{name}"><h3>{name}</h3><p>{about}</p><table>{rows}</table></section>'


def _field(name: str, schema: Json, required: bool) -> str:
    notes = ["required"] if required else []
    for part in (schema, *schema.get("anyOf", [])):
        notes += [f"{bound} {json.dumps(part[bound])}" for bound in BOUNDS if part.get(bound) is not None]
    about = f"{_prose(schema.get('description', ''))} <small>{escape(', '.join(notes))}</small>"
    return f"<tr><td><code>{escape(name)}</code></td><td>{_type(schema)}</td><td>{about}</td></tr>"


def _type(schema: Json) -> str:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return f'<a href="#{name}">{name}</a>'
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return " or ".join(map(_type, options))
    if "enum" in schema:
        return escape(" | ".join(map(json.dumps, schema["enum"])))
    if isinstance(schema.get("items"), dict):
        return f"list of {_type(schema['items'])}"
    return escape(str(schema.get("type", "any")))


def _content(message: Json) -> str:
    forms = message.get("content", {}).items()
    return ", ".join(_type(form["schema"]) if form else escape(media_type) for media_type, form in forms)


def _prose(text: str) -> str:
    return re.sub(r"`(.+?)`", r"<code>\1</code>", escape(text))
