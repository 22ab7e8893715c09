"""Vectors that were computed before, by the content of the model and of the item."""

import hashlib
import logging
import sqlite3
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from threading import Lock

import numpy as np

from samewise.formats.vectors import Vectors

log = logging.getLogger(__name__)

# Raise it when the same files would give other vectors.
_VERSION = b"1"
_STORED = np.dtype("<f4")


class VectorCache:
    """Threads and processes may share it. It only saves time, so no fault of its own stops the work."""

    def __init__(self, folder: Path, model: bytes) -> None:
        self._model, self._lock = model, Lock()
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = _open(folder / "vectors.sqlite")
        except (OSError, sqlite3.Error) as error:
            log.warning("Vectors will not be kept: the cache in %s cannot be used (%s).", folder, error)
            self._database = _open(":memory:")

    def key(self, content: bytes) -> bytes:
        return hashlib.sha256(_VERSION + self._model + hashlib.sha256(content).digest()).digest()

    def get(self, key: bytes) -> Vectors | None:
        with self._lock, suppress(sqlite3.Error):
            if row := self._database.execute("SELECT vector FROM vectors WHERE key = ?", [key]).fetchone():
                return np.frombuffer(row[0], _STORED)
        return None

    def put(self, vectors: Mapping[bytes, Vectors]) -> None:
        rows = [(key, vector.astype(_STORED).tobytes()) for key, vector in vectors.items()]
        with self._lock, suppress(sqlite3.Error), self._database:
            self._database.executemany("INSERT OR REPLACE INTO vectors VALUES (?, ?)", rows)

    def close(self) -> None:
        with self._lock:
            self._database.close()


def _open(path: Path | str) -> sqlite3.Connection:
    database = sqlite3.connect(path, check_same_thread=False)
    try:
        database.execute("CREATE TABLE IF NOT EXISTS vectors (key BLOB PRIMARY KEY, vector BLOB NOT NULL)")
    except sqlite3.Error:
        database.close()
        raise
    return database
