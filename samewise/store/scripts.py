"""Loads the Lua scripts. A script's header names its keys and the parts of lua/lib that it uses."""

import hashlib
import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from samewise.store.layout import AGAIN, FORMAT, INDEXES, PROJECT_KEYS


@dataclass(frozen=True)
class Script:
    source: str
    sha: str
    keys: tuple[str, ...]


@cache
def load_script(name: str, clustered: bool = False) -> Script:
    body = read_source(f"{name}.lua")
    keys = tuple(key for word in _header(body, "Keys") for key in (PROJECT_KEYS if word == "*" else [word]))
    keys = tuple(key for key in keys if not (clustered and key in INDEXES))
    table = ", ".join(f"{key} = KEYS[{index}]" for index, key in enumerate(keys, start=1))
    parts = [read_source(f"lib/{part}.lua") for part in ["base", *_header(body, "Uses")]]
    source = "\n".join([f"local FORMAT, AGAIN, key = {FORMAT}, '{AGAIN}', {{{table}}}", *parts, body])
    return Script(source, hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest(), keys)


@cache
def read_source(path: str) -> str:
    return (files(__package__) / "lua" / path).read_text(encoding="utf-8")


def _header(body: str, label: str) -> list[str]:
    line = re.search(rf"^-- {label}: (.*)$", body, re.MULTILINE)
    return line[1].split() if line else []
