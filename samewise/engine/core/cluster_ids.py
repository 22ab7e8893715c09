"""Cluster ids that stay the same from round to round, as far as the clusters do."""

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Bools, Ints, among, distinct, first_of_each, renumbered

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
        unplaced = np.flatnonzero(ids == UNPLACED)
        ids[unplaced] = self.next_id + unplaced
        return renumbered(ids)

    def update(self, labels: Ints) -> bool:
        """Name the clusters of `labels`, which are numbered from 0. Tell whether anything changed."""
        old = self._padded(len(labels))
        id_of_label = np.full(labels.max(initial=-1) + 1, UNPLACED)
        id_of_label[labels] = old
        changed = np.flatnonzero(_have_changed(id_of_label, labels, old)[labels])
        self.of_item = old
        if len(changed):
            self.of_item[changed] = self._handed_on(old[changed], renumbered(labels[changed]))
        return len(changed) > 0

    def _handed_on(self, old: Ints, labels: Ints) -> Ints:
        placed = old != UNPLACED
        cells, overlaps = np.unique(old[placed] * len(labels) + labels[placed], return_counts=True)
        ids, heirs = np.divmod(cells[np.argsort(-overlaps, kind="stable")], len(labels))
        claims = first_of_each(ids)
        granted = claims[first_of_each(heirs[claims])]
        id_of_label = np.full(labels.max(initial=-1) + 1, UNPLACED)
        id_of_label[heirs[granted]] = ids[granted]
        nameless = labels[id_of_label[labels] == UNPLACED]
        nameless = nameless[first_of_each(nameless)]
        id_of_label[nameless] = self.next_id + np.arange(len(nameless))
        self.next_id += len(nameless)
        return id_of_label[labels]

    def _padded(self, item_count: int) -> Ints:
        return np.concatenate([self.of_item, np.full(item_count - len(self.of_item), UNPLACED)])


def _have_changed(id_of_label: Ints, labels: Ints, old: Ints) -> Bools:
    """Mark the clusters that are not exactly an old one. `id_of_label` holds an `old` id of any member."""
    strays, ascending = np.flatnonzero(id_of_label[labels] != old), np.sort(id_of_label)
    split = ascending[1:][ascending[1:] == ascending[:-1]]
    changed = among(id_of_label, distinct(np.concatenate([[UNPLACED], old[strays], split])))
    changed[labels[strays]] = True
    return changed
