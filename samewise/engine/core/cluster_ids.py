"""Cluster ids that stay the same from round to round, as far as the clusters do."""

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Ints, first_of_each, renumbered

UNPLACED = -1
# An id times the count of items must fit 64 bits.
MAX_CLUSTER_ID = 10**11


class ClusterIds:
    """Hands an id on to the cluster that took most of its items. An id that dies is never used again."""

    def __init__(self, of_item: Ints = NO_INTS, next_id: int = 0) -> None:
        self.of_item = of_item
        """Each item's cluster id. Items that came later are missing or `UNPLACED`."""
        self.next_id = max(next_id, int(of_item.max(initial=-1)) + 1)

    def labels(self, item_count: int) -> Ints | None:
        """Return the clustering numbered from 0, with new items alone; `None` before the first."""
        if not len(self.of_item):
            return None
        ids = self._padded(item_count)
        return renumbered(np.where(ids == UNPLACED, self.next_id + np.arange(item_count), ids))

    def update(self, labels: Ints) -> bool:
        """Name the clusters of `labels`, which are numbered from 0. Tell whether anything changed."""
        old = self._padded(len(labels))
        placed = old != UNPLACED
        cells, overlaps = np.unique(old[placed] * len(labels) + labels[placed], return_counts=True)
        ids, heirs = np.divmod(cells[np.argsort(-overlaps, kind="stable")], max(len(labels), 1))
        claims = first_of_each(ids)
        granted = claims[first_of_each(heirs[claims])]
        id_of_label = np.full(labels.max(initial=-1) + 1, UNPLACED)
        id_of_label[heirs[granted]] = ids[granted]
        nameless = labels[id_of_label[labels] == UNPLACED]
        nameless = nameless[first_of_each(nameless)]
        id_of_label[nameless] = self.next_id + np.arange(len(nameless))
        self.next_id += len(nameless)
        self.of_item = id_of_label[labels]
        return not np.array_equal(self.of_item, old)

    def _padded(self, item_count: int) -> Ints:
        return np.concatenate([self.of_item, np.full(item_count - len(self.of_item), UNPLACED)])
