"""The published clustering. It is stored in blocks, so that a round writes only those that changed."""

import math
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from samewise.store.connection import Connection
from samewise.store.fields import Fields
from samewise.store.items import Item, Items

BLOCK = 1024
_LABEL = np.dtype("<i8")
# Confidence is kept in ten-thousandths, and any larger number means that it is unknown.
_CONFIDENCE = np.dtype("<u2")
_SCALE = 10_000


@dataclass(frozen=True)
class Clustering:
    round: int
    answers_folded: int
    labels: NDArray[np.int64]
    """A cluster for each item, by position. An item that no round has seen is alone, in a negative one."""
    confidence: NDArray[np.float64]
    """NaN where it is unknown."""
    entries_folded: int = 0
    """The last entry of the log that it has taken in."""


@dataclass(frozen=True)
class Placement:
    item: Item
    cluster: str
    confidence: float | None


class Clusters:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._items = Items(connection)

    async def read(self, project: str) -> Clustering:
        """Return the last round's clustering."""
        await self._connection.fields(project)
        stored, blocks = await self._connection.hashes(project, "project", "clusters")
        fields = Fields.decode(stored)
        labels = -1 - np.arange(fields.number("items"))
        confidence = np.full(len(labels), np.nan)
        published, sure = from_blocks(blocks)
        labels[: len(published)], confidence[: len(sure)] = published, sure
        answers, entries = fields.number("answers_folded"), fields.number("entries_folded")
        return Clustering(fields.number("round"), answers, labels, confidence, entries)

    async def stream(self, project: str, clustering: Clustering) -> AsyncIterator[list[Placement]]:
        """Yield each item with its place in `clustering`, in chunks, in the order the items were given."""
        start = 0
        async for items in self._items.stream(project, stop=len(clustering.labels)):
            span = slice(start, start + len(items))
            places = zip(
                items, clustering.labels[span].tolist(), clustering.confidence[span].tolist(), strict=True
            )
            yield [
                Placement(item, str(label), None if math.isnan(sure) else sure)
                for item, label, sure in places
            ]
            start = span.stop


def to_blocks(labels: NDArray[np.integer], confidence: NDArray[np.floating]) -> dict[bytes, bytes]:
    """Return the fields of the `clusters` hash."""
    scaled = np.nan_to_num(np.rint(confidence * _SCALE), nan=_SCALE + 1).astype(_CONFIDENCE)
    return dict([*_split(labels.astype(_LABEL), "labels"), *_split(scaled, "confidence")])


def from_blocks(blocks: dict[bytes, bytes]) -> tuple[NDArray[np.integer], NDArray[np.floating]]:
    scaled = _join(blocks, "confidence", _CONFIDENCE)
    return _join(blocks, "labels", _LABEL), np.where(scaled <= _SCALE, scaled / _SCALE, np.nan)


def _split(values: NDArray[np.integer], name: str) -> Iterator[tuple[bytes, bytes]]:
    for start in range(0, len(values), BLOCK):
        yield f"{name}:{start // BLOCK}".encode(), values[start : start + BLOCK].tobytes()


def _join(blocks: dict[bytes, bytes], name: str, dtype: np.dtype[np.integer]) -> NDArray[np.integer]:
    return np.frombuffer(b"".join(blocks[f"{name}:{n}".encode()] for n in range(len(blocks) // 2)), dtype)
