"""Images sorted into a folder for each cluster, under names that are safe on any system."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath

from samewise.formats.source import FileError

_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|\ud800-\udfff]')
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_MOST_BYTES = 200
_MOST_SUFFIX = 10


def label_of(cluster: str, name: str | None) -> str:
    return name or ("unclustered" if cluster.startswith("-") else f"cluster-{cluster}")


class FolderLayout:
    """Hands out paths. No two are equal, even on a disk that ignores case."""

    def __init__(self) -> None:
        self._folders: dict[str, str] = {}
        self._taken: set[str] = set()

    def path(self, label: str, image: str) -> str:
        if label not in self._folders:
            self._folders[label] = self._unused(_safe(label), "")
        name = PurePosixPath(image)
        stem, suffix = (name.stem, name.suffix) if len(name.suffix) <= _MOST_SUFFIX else (name.name, "")
        return self._unused(f"{self._folders[label]}/{_safe(stem)}", _UNSAFE.sub("_", suffix).rstrip(". "))

    def _unused(self, stem: str, suffix: str) -> str:
        paths = (f"{stem}{f' ({number})' if number > 1 else ''}{suffix}" for number in count(1))
        path = next(path for path in paths if _folded(path) not in self._taken)
        self._taken.add(_folded(path))
        return path


class FolderWriter:
    """Only ever makes new files."""

    def __init__(self, target: Path) -> None:
        self._target = target
        self.files: list[Path] = []
        self.folders: set[Path] = set()

    def write(self, relative: str, content: bytes) -> Path:
        path = self._target / relative
        if not path.resolve().is_relative_to(self._target.resolve()):
            raise FileError(relative, f"would be outside {self._target}")
        path.parent.mkdir(exist_ok=True)
        self.folders.add(path.parent)
        with path.open("xb") as file:
            self.files.append(path)
            file.write(content)
        return path


@contextmanager
def new_folders(target: Path) -> Iterator[FolderWriter]:
    """Among an earlier export's files, an image that has changed cluster would stand in both."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise FileError(
            str(target), "is not an empty folder, and nothing in it is replaced; choose a new one"
        )
    target.mkdir(parents=True, exist_ok=True)
    writer = FolderWriter(target)
    try:
        yield writer
    except BaseException:
        with suppress(OSError):
            for file in writer.files:
                file.unlink()
            for folder in writer.folders:
                folder.rmdir()
        raise


def _safe(text: str) -> str:
    plain = _UNSAFE.sub("_", text).encode()[:_MOST_BYTES].decode(errors="ignore").strip(". ")
    return f"_{plain}" if not plain or _RESERVED.match(plain) else plain


def _folded(path: str) -> str:
    return unicodedata.normalize("NFC", path).casefold()
