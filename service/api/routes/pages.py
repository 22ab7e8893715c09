"""The annotation page, the dashboard and their files."""

import hashlib
from functools import cache
from pathlib import Path

from aiohttp import web

from service import pages
from service.api.problems import Problem
from service.api.routing import Access, Call, Routes

routes = Routes()

FOLDER = Path(pages.__file__).parent
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "connect-src 'self'",
        # An uploaded image is fetched with the token and shown as a blob; an item may also give a URL.
        "img-src 'self' blob: data: https: http:",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        # The browser then refuses to parse any string as markup, whatever a script might try.
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
    ]
)


@routes.get("/", Access.PUBLIC, produces=("text/html",))
async def get_dashboard(call: Call) -> web.Response:
    """Open the dashboard, which asks for the admin token."""
    return _file(call, "dashboard/index.html")


@routes.get("/annotate", Access.PUBLIC, produces=("text/html",))
async def get_annotation_page(call: Call) -> web.Response:
    """Open the annotation page. A link's token follows the `#`."""
    return _file(call, "annotate/index.html")


@routes.get("/static/{folder}/{name}", Access.PUBLIC, produces=tuple(MEDIA_TYPES.values()))
async def get_static_file(call: Call) -> web.Response:
    """Read one of the pages' scripts, style sheets or icons."""
    return _file(call, f"{call.path['folder']}/{call.path['name']}")


@cache
def _files() -> dict[str, bytes]:
    """A request only ever names a key of this, never a path."""
    found = (path for path in FOLDER.glob("*/*") if path.suffix in MEDIA_TYPES)
    return {path.relative_to(FOLDER).as_posix(): path.read_bytes() for path in found}


def _file(call: Call, name: str) -> web.Response:
    if (content := _files().get(name)) is None:
        raise Problem(404, "There is no such file.")
    tag = f'"{hashlib.sha256(content).hexdigest()[:32]}"'
    headers = {"Cache-Control": "no-cache", "Content-Security-Policy": POLICY, "ETag": tag}
    if call.request.headers.get("If-None-Match") == tag:
        return web.Response(status=304, headers=headers)
    media_type = MEDIA_TYPES[Path(name).suffix]
    return web.Response(body=content, content_type=media_type, charset="utf-8", headers=headers)
