import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from samewise.formats.writers import write_chunks


@contextmanager
def downloaded_to(target: Path | None) -> Iterator[IO[bytes]]:
    """A file to download into. Only if the download is whole does it reach `target`, or standard output."""
    with tempfile.TemporaryFile() as download:
        yield download
        download.seek(0)
        write_chunks(target, iter(partial(download.read, 2**20), b""))
