"""Items whose true clusters are known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from samewise.engine.core.arrays import Floats, Ints
from samewise.errors import InputError
from samewise.run.checks import Item


@dataclass(frozen=True)
class Dataset:
    """`truth` holds each item's position in `classes`. Only the simulated oracles and the scores read it."""

    items: Sequence[Item]
    truth: Ints
    classes: Sequence[str]
    vectors: Floats | None = None

    def shuffled(self, rng: np.random.Generator) -> "Dataset":
        """Reorder the items, since files often list them cluster by cluster."""
        order = rng.permutation(len(self.items))
        vectors = None if self.vectors is None else self.vectors[order]
        return Dataset([self.items[index] for index in order], self.truth[order], self.classes, vectors)


def synthetic(item_count: int = 500, clusters: int = 10, *, with_vectors: bool = False) -> Dataset:
    """Make clusters of equal size. The defaults give the paper's synthetic set."""
    if not 1 <= clusters <= item_count:
        raise InputError(f"must be from 1 to the number of items, {item_count}", "clusters")
    items: list[Item] = [{"id": str(index)} for index in range(item_count)]
    classes = [str(cluster) for cluster in range(clusters)]
    if not with_vectors:
        return Dataset(items, np.arange(item_count) % clusters, classes)
    from sklearn.datasets import make_classification  # Slow to import.

    features = max(10, clusters.bit_length())
    shape = {"n_informative": features, "n_redundant": 0, "n_classes": clusters, "n_clusters_per_class": 1}
    vectors, truth = make_classification(
        item_count, features, **shape, class_sep=1.5, flip_y=0, random_state=0
    )
    return Dataset(items, truth, classes, vectors)


def labelled(items: Sequence[Item], labels: Mapping[str, str], vectors: ArrayLike | None = None) -> Dataset:
    """Join items to their true clusters by id, and drop any field that repeats those."""
    if missing := [item["id"] for item in items if item["id"] not in labels]:
        raise InputError(f"{len(missing):,} items have no true cluster, the first being {missing[0]!r}")
    names = [labels[str(item["id"])] for item in items]
    telling = {
        field
        for field in (items[0] if items else ())
        if field != "id"
        and all(str(item.get(field)).strip() == name for item, name in zip(items, names, strict=True))
    }
    blind = [{field: cell for field, cell in item.items() if field not in telling} for item in items]
    classes, truth = np.unique(names, return_inverse=True)
    return Dataset(blind, truth, classes.tolist(), None if vectors is None else np.asarray(vectors))
