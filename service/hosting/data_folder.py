"""The data folder: where a local service keeps its store, its admin token and its address."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

TOKEN_FILE = "token"
URL_FILE = "url"


def default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "samewise"


def read_entry(folder: Path, name: str) -> str | None:
    try:
        return (folder / name).read_text(encoding="utf-8").strip() or None
    except FileNotFoundError:
        return None


def kept_token(folder: Path) -> str:
    """The folder's admin token, made at first use and readable by its owner only."""
    if token := read_entry(folder, TOKEN_FILE):
        return token
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
        draft.write(secrets.token_hex(24) + "\n")
        draft.flush()
        os.fsync(draft.fileno())
        # Of services that start together, the first to link wins and the others read its token.
        with suppress(FileExistsError):
            os.link(draft.name, folder / TOKEN_FILE)
    if token := read_entry(folder, TOKEN_FILE):
        return token
    raise OSError(f"The token file {folder / TOKEN_FILE} is empty: delete it to get a new token")


@contextmanager
def announced(folder: Path, url: str) -> Iterator[None]:
    """Leave the service's address where the command line looks for it."""
    entry = folder / URL_FILE
    entry.write_text(url + "\n", encoding="utf-8")
    try:
        yield
    finally:
        entry.unlink(missing_ok=True)
