"""JPEG copies of the photos that a browser cannot show or the service would refuse."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from samewise import embedding
from samewise.formats import Items
from samewise.formats.writers import write_chunks
from service.cli.embedding.computing import progress_bar

THREADS = 4


def showable(found: Items, broken: Collection[str] = ()) -> Items:
    """Those that were named as `broken` stay items, without an image if theirs cannot be sent."""
    if not found.images:
        return found
    from service.cli.sending_images import fault_of  # Slow to import.

    unfit = {name: path for name, path in found.images.items() if fault_of(path)}
    if not unfit or not embedding.is_installed():
        return found
    images = {name: path for name, path in found.images.items() if name not in unfit or name not in broken}
    names = [name for name in unfit if name in images]
    pool = ThreadPoolExecutor(THREADS)
    try:
        with progress_bar("Converting", len(names)) as bar:
            for name, copy in zip(names, pool.map(_copy_of, map(unfit.__getitem__, names)), strict=True):
                images[name] = copy
                bar.update()
    finally:
        pool.shutdown(cancel_futures=True)
    return replace(found, images=images)


def _copy_of(path: Path) -> Path:
    """Or the file itself if it is broken, for whoever sends it to refuse."""
    from samewise.embedding import photos
    from samewise.store.images import digest_of

    with suppress(photos.BrokenImageError):
        content = photos.read_file(path)
        copy = embedding.cache_folder() / "photos" / f"{digest_of(content)}.jpg"
        if not copy.exists():
            embedding.cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
            copy.parent.mkdir(exist_ok=True)
            write_chunks(copy, [photos.as_jpeg(content)])
        return copy
    return path
