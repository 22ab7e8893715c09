"""A run's items, and the translation between their ids and the engine's indices."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sized
from itertools import islice
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.cluster_ids import MAX_CLUSTER_ID, UNPLACED
from samewise.engine.core.pairs import items_of, pair_of
from samewise.errors import InputError, UnknownItemError
from samewise.formats.frames import is_frame, items_of_frame
from samewise.formats.source import FileError
from samewise.run.checks import Item, check_items
from samewise.run.missing_vectors import without_gaps


class ItemIndex:
    """Items in the order given. An item's index never changes."""

    def __init__(self) -> None:
        self.ids: list[str] = []
        self.items: list[Item] = []
        self.vectors: Floats | None = None
        self.positions: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self.ids)

    def check(self, items: Iterable[object], vectors: ArrayLike | None) -> tuple[list[Item], Floats | None]:
        """Return what `extend` takes: the new items, and the vectors of the old and the new."""
        try:
            rows = items_of_frame(items) if is_frame(items) else items
        except FileError as error:
            raise InputError(str(error), "items") from None
        checked = check_items(rows, taken=self.positions)
        all_vectors = self._with_vectors(vectors, len(checked))
        return checked, None if all_vectors is None else without_gaps(all_vectors)

    def extend(self, items: list[Item], all_vectors: Floats | None) -> None:
        """Append items that were checked."""
        self.vectors = all_vectors
        self.items += items
        for item in items:
            self.positions[str(item["id"])] = len(self.ids)
            self.ids.append(str(item["id"]))

    def indices(self, ids: Iterable[str], field: str = "items") -> Ints:
        """Find many items."""
        return np.array([self.index(item_id, field) for item_id in ids], np.int64)

    def index(self, item_id: str, field: str) -> int:
        """Find an item. `field` names the input to blame if there is none."""
        try:
            return self.positions[item_id]
        except (KeyError, TypeError):
            raise UnknownItemError(f"no item has the id {reprlib.repr(item_id)}", field) from None

    def pair(self, left: str, right: str) -> int:
        """Number the pair of two different items."""
        try:
            one, other = self.positions[left], self.positions[right]
        except (KeyError, TypeError):
            one, other = self.index(left, "left"), self.index(right, "right")
        if one == other:
            raise InputError(f"the item {reprlib.repr(left)} is paired with itself", "right")
        return pair_of(one, other)

    def is_later(self, one: str, other: str) -> bool:
        """Tell whether the known item `one` is listed after `other`."""
        return self.positions[one] > self.positions[other]

    def pairs(self, rows: Iterable[Any], field: str) -> Ints:
        """Number many pairs, each of which is two ids, a query or an answer."""
        pairs = []
        for row in rows:
            if isinstance(row, str) or not isinstance(row, Sized) or len(row) < 2:
                raise InputError(f"{reprlib.repr(row)} is not a pair of ids", field)
            pairs.append(self.pair(*islice(cast("Iterable[str]", row), 2)))
        return np.array(pairs, np.int64)

    def cluster_ids(self, clusters: Mapping[str, int] | ArrayLike) -> Ints:
        """Spread cluster ids, given by item or in the items' order, over all items."""
        given = np.asarray(list(clusters.values()) if isinstance(clusters, Mapping) else clusters)
        if given.ndim != 1 or len(given) > len(self):
            raise InputError(f"must have at most {len(self)} entries, one for each item", "clusters")
        if given.size and (given.dtype.kind not in "iu" or given.min() < 0 or given.max() > MAX_CLUSTER_ID):
            raise InputError(f"cluster ids must be whole numbers from 0 to {MAX_CLUSTER_ID}", "clusters")
        ids = np.full(len(self), UNPLACED)
        ids[self.indices(clusters, "clusters") if isinstance(clusters, Mapping) else slice(len(given))] = (
            given
        )
        return ids

    def names(self, pairs: Ints) -> tuple[Iterator[str], Iterator[str]]:
        """Return the ids of the pairs' left items, and those of their right items."""
        left, right = items_of(pairs)
        return map(self.ids.__getitem__, left.tolist()), map(self.ids.__getitem__, right.tolist())

    def _with_vectors(self, vectors: ArrayLike | None, count: int) -> Floats | None:
        if vectors is None:
            if self.vectors is not None and count:
                raise InputError("the earlier items have vectors, so these need them too", "vectors")
            return self.vectors
        if not self.ids:
            return check_vectors(vectors, count)
        if self.vectors is None:
            raise InputError("the earlier items have none, so these cannot have any", "vectors")
        return np.concatenate([self.vectors, check_vectors(vectors, count, self.vectors.shape[1])])


def check_vectors(vectors: ArrayLike, count: int, width: int | None = None) -> Floats:
    """Return a copy of `vectors`, which must be `count` rows of finite numbers."""
    if hasattr(vectors, "toarray"):
        raise InputError("must be dense: call toarray(), after reducing a wide matrix", "vectors")
    try:
        matrix = np.array(vectors)
        # Embeddings mostly come as 32-bit floats, and widening a large matrix would gain nothing.
        matrix = matrix if matrix.dtype == np.float32 else matrix.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise InputError("must be rows of numbers, all of the same length", "vectors") from None
    if (
        matrix.ndim != 2
        or len(matrix) != count
        or not matrix.shape[1]
        or width not in (None, matrix.shape[1])
    ):
        wanted = f"{count} rows, one for each item" + (f", of {width} numbers" if width else "")
        raise InputError(f"must have {wanted}, but has the shape {matrix.shape}", "vectors")
    faulty = np.flatnonzero(~np.isfinite(matrix).all(axis=1))
    if len(faulty):
        raise InputError("holds a value that is missing or infinite", f"vectors[{faulty[0]}]")
    return matrix
