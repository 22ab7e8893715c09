"""A folder of images as a table, one row a file."""

import re
from pathlib import Path

from samewise import embedding
from samewise.formats.source import FileError
from samewise.formats.table import Cell, Table

IMAGE_SUFFIXES = (".jpg", ".jpeg", ".png", ".gif", ".webp", ".bmp", ".avif")
_UNSHOWABLE_SUFFIXES = (".heic", ".heif", ".tif", ".tiff")


def find_images(folder: Path, *, any_type: bool = False) -> dict[str, Path]:
    """Images by their path within the folder, in natural order. Hidden files and folders are passed over."""
    try:
        files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    except OSError as error:
        raise FileError(str(folder), f"cannot be read ({error.strerror})") from error
    images = {}
    for name in sorted(files, key=_natural_order):
        if any(part.startswith((".", "__MACOSX")) for part in name.split("/")):
            continue
        suffix = files[name].suffix.lower()
        if suffix in _UNSHOWABLE_SUFFIXES and not (any_type or embedding.is_installed()):
            advice = f"convert it to JPEG or PNG, or {embedding.INSTALL}"
            raise FileError(str(folder), f"browsers cannot show {name!r}; {advice}")
        if suffix in IMAGE_SUFFIXES + _UNSHOWABLE_SUFFIXES:
            images[name.encode(errors="backslashreplace").decode()] = files[name]
    if not images:
        raise FileError(str(folder), f"is a folder with no images ({', '.join(IMAGE_SUFFIXES)})")
    return images


def table_of_images(folder: Path, images: dict[str, Path]) -> Table:
    rows: list[list[Cell]] = [[name, name] for name in images]
    return Table(str(folder), ["id", "image"], rows, range(1, len(rows) + 1), "image")


def _natural_order(name: str) -> tuple[list[str], str]:
    """img2 before img10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())], name
