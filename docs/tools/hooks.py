"""MkDocs hooks. The pages are written to be read in the repository, and these fit them to the site."""

import json
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

from service.api.openapi import document
from service.api.reference import reference_page
from service.api.routes import ROUTES

ROOT = Path(__file__).parents[2]
# Pages lie one folder deep, so this leads to the repository's root.
_LINK_OUT = re.compile(r"\]\(\.\./\.\./([^)]+)\)")
_CODE = re.compile(r"`[^`]+`")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add a page for each source file that the manual links to, and the service's own description."""
    linked = {path for page in files.documentation_pages() for path in _LINK_OUT.findall(page.content_string)}
    added = {f"source/{path}.md": _listing(path) for path in sorted(linked) if (ROOT / path).is_file()}
    api = document(ROUTES)
    added |= {"http/routes.html": reference_page(api), "http/openapi.json": json.dumps(api)}
    for name, content in added.items():
        files.append(File.generated(config, name, content=content, inclusion=InclusionLevel.NOT_IN_NAV))
    return files


def _listing(path: str) -> str:
    language, text = Path(path).suffix.lstrip("."), (ROOT / path).read_text("utf-8")
    return f"---\nsearch:\n  exclude: true\n---\n# `{path}`\n\n````{language}\n{text}\n````\n"


def on_page_markdown(markdown: str, **_: object) -> str:
    lines = _LINK_OUT.sub(r"](../source/\1.md)", markdown).split("\n")
    return "\n".join(_with_bare_pipes(line) if line.startswith("|") else line for line in lines)


def _with_bare_pipes(row: str) -> str:
    """GitHub needs a pipe in a cell's code escaped, and MkDocs would show the backslash."""
    return _CODE.sub(lambda code: code[0].replace(r"\|", "|"), row)
