"""Where things are in Redis. docs/how-it-works/storage.md says what each key holds."""

import re
import secrets

FORMAT = 1
PROJECT_ID = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"
AGAIN = "again-"
"""Starts the id of a query that asks for an annotator's last word."""

PROJECTS = "samewise:projects"
DUE = "samewise:due"
WORKERS = "samewise:workers"

DUE_CHANNEL = "samewise:due"
WORK_CHANNEL = "samewise:work"
FENCE_CHANNEL = "samewise:fence"
# Each is followed by its listener's name.
CALL_CHANNEL = "samewise:call:"
REPLY_CHANNEL = "samewise:reply:"

PROJECT_KEYS = (
    *("project", "documents", "tables", "histograms"),
    *("items", "positions", "vectors", "upload", "clusters"),
    *("log", "undone", "receipts", "marks", "annotators", "corrections"),
    *("queue", "returned", "taken", "queries", "leases", "out"),
    *("present", "demand", "verdicts"),
)
_SHARED_KEYS = {"projects": PROJECTS, "due": DUE, "workers": WORKERS, "format": "samewise:format"}
INDEXES = ("projects", "due")
"""The shared keys that a project's scripts write, except on a cluster, where they are on other nodes."""
ABSENT = "absent"
"""Names a key that never exists."""


def shared_key(name: str) -> str | None:
    return _SHARED_KEYS.get(name)


def key(project: str, name: str) -> str:
    """Return the key `name` of a project, or the one that all projects share."""
    return _SHARED_KEYS.get(name) or f"samewise:{{{project}}}:{name}"


def is_project_id(text: str) -> bool:
    return re.fullmatch(PROJECT_ID, text) is not None


def new_token() -> str:
    """Name one request, so that a script knows when it is run a second time."""
    return secrets.token_hex(8)
