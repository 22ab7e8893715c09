"""A model with its cache: many texts or photos in, one vector of unit length for each out."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from samewise.embedding import EmbeddingError, cache_folder, photos
from samewise.embedding.cache import VectorCache
from samewise.embedding.models.encoders import ImageEncoder, TextEncoder
from samewise.embedding.models.files import ModelFiles
from samewise.embedding.results import Embedded
from samewise.formats.vectors import Vectors

Task = TypeVar("Task")
Batches = Generator[list[Embedded], None, None]

TEXTS_A_TASK = 64
MOST_THREADS = 8


class Embedder:
    def __init__(self, files: ModelFiles) -> None:
        self.name, self.kind, self._files = files.name, files.kind, files
        with self._blaming_the_model():
            self._cache = VectorCache(cache_folder(), files.fingerprint())
        self._loading, self._loaded = Lock(), None

    def close(self) -> None:
        self._cache.close()

    def of_images(self, images: Sequence[Path | bytes]) -> Batches:
        """Yield results as they come. Each is in the cache by then, so the caller may stop at any time."""
        return _in_threads(lambda row: [self._of_image(images[row], row)], range(len(images)))

    def of_texts(self, texts: Sequence[str]) -> Batches:
        """Likewise. Texts of a length go together, which makes for larger batches."""
        order = sorted(range(len(texts)), key=lambda row: len(texts[row]))
        tasks = (order[start : start + TEXTS_A_TASK] for start in range(0, len(order), TEXTS_A_TASK))
        return _in_threads(lambda rows: self._of_texts({row: texts[row] for row in rows}), tasks)

    def _of_image(self, image: Path | bytes, row: int) -> Embedded:
        try:
            content = image if isinstance(image, bytes) else photos.read_file(image)
            if (vector := self._cache.get(key := self._cache.key(content))) is not None:
                return Embedded(row, vector, cached=True)
            picture = photos.decode(content, self._encoder().shortest_edge)
        except photos.BrokenImageError as error:
            return Embedded(row, None, str(error))
        with self._blaming_the_model():
            vector = _unit(self._encoder()(picture))
        self._cache.put({key: vector})
        return Embedded(row, vector)

    def _of_texts(self, texts: dict[int, str]) -> list[Embedded]:
        contents = {row: text.encode(errors="replace") for row, text in texts.items() if text.strip()}
        keys = {row: self._cache.key(content) for row, content in contents.items()}
        known = {key: self._cache.get(key) for key in keys.values()}
        new = {key: contents[row].decode() for row, key in keys.items() if known[key] is None}
        if new:
            with self._blaming_the_model():
                computed = dict(zip(new, map(_unit, self._encoder()(list(new.values()))), strict=True))
            self._cache.put(computed)
            known.update(computed)
        return [
            Embedded(row, known[keys[row]], cached=keys[row] not in new)
            if row in keys
            else Embedded(row, None, "has no text")
            for row in texts
        ]

    def _encoder(self) -> Any:
        """Loaded at first need: a run that finds everything in the cache does without."""
        with self._loading, self._blaming_the_model():
            loaded: Any = self._loaded or (ImageEncoder if self.kind == "images" else TextEncoder)(
                self._files
            )
            self._loaded = loaded
            return loaded

    @contextmanager
    def _blaming_the_model(self) -> Iterator[None]:
        try:
            yield
        except EmbeddingError:
            raise
        except Exception as error:  # Its files are the user's choice, and three libraries read them.
            raise self._files.error(f"cannot be run ({type(error).__name__}: {error})") from error


def _unit(vector: Vectors) -> Vectors:
    """At unit length, the nearest by distance are the nearest by cosine."""
    length = float(np.linalg.norm(vector))
    if not 0 < length < np.inf:
        raise ValueError(f"it gave a vector of length {length}")
    return vector / np.float32(length)


def _in_threads(work: Callable[[Task], list[Embedded]], tasks: Iterable[Task]) -> Batches:
    """A task to a core is faster than all cores on each matrix product. Few wait, so stopping is quick."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = min(cores, MOST_THREADS)
    pool, running = ThreadPoolExecutor(threads), deque[Future[list[Embedded]]]()
    with threadpool_limits(1, "blas"):
        try:
            for task in tasks:
                running.append(pool.submit(work, task))
                if len(running) > 2 * threads:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)
