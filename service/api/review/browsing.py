"""Ranking clusters, and finding the answers behind them. Items are named by position."""

from collections import defaultdict, deque
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from samewise.store import Clustering
from samewise.store.answer_index import Rows

Order = Literal["least_sure", "largest"]
Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]


def matches(item: Mapping[str, Any], words: list[str]) -> bool:
    """Whether each of the casefolded words is in one of the item's values."""
    text = "\n".join([str(value) for value in item.values() if value is not None]).casefold()
    return all(word in text for word in words)


def ranked_clusters(clustering: Clustering, order: Order, found: Mask, least_size: int) -> NDArray[np.int64]:
    """The labels of the clusters that hold a `found` item. A cluster is as sure as its least sure item."""
    labels, cluster_of, sizes = np.unique(clustering.labels, return_inverse=True, return_counts=True)
    sureness = np.ones(len(labels))
    np.minimum.at(sureness, cluster_of, np.nan_to_num(clustering.confidence))
    ranking = np.lexsort((-sizes, sureness) if order == "least_sure" else (sureness, -sizes))
    wanted = (np.bincount(cluster_of, found, len(labels)) > 0) & (sizes >= least_size)
    return labels[ranking[wanted[ranking]]]


def members_of(clustering: Clustering, label: int) -> Positions:
    """The least sure first."""
    members = np.flatnonzero(clustering.labels == label)
    return members[np.argsort(np.nan_to_num(clustering.confidence[members]), kind="stable")]


def overruled(rows: Rows, labels: NDArray[np.int64]) -> Mask:
    """The answers that the clustering goes against. "Cannot tell" never is."""
    return np.where(labels[rows["left"]] == labels[rows["right"]], rows["value"] < 0, rows["value"] > 0)


def weighed_and_overruled(rows: Rows, clustering: Clustering) -> Rows:
    """The overruled answers, without those that came after the clustering."""
    weighed = rows[rows["id"] <= clustering.entries_folded]
    return weighed[overruled(weighed, clustering.labels)]


def between(rows: Rows, group_of: NDArray[np.integer], one: int, other: int) -> Mask:
    """The answers with an item in each of two groups."""
    left, right = group_of[rows["left"]], group_of[rows["right"]]
    found: Mask = ((left == one) & (right == other)) | ((left == other) & (right == one))
    return found


def chain(rows: Rows, start: int, goal: int) -> Rows:
    """The fewest "same" answers that lead from one item to another; none if there is no way."""
    rows = rows[rows["value"] > 0]
    neighbours: dict[int, dict[int, int]] = defaultdict(dict)
    for row, (left, right) in enumerate(zip(rows["left"].tolist(), rows["right"].tolist(), strict=True)):
        neighbours[left][right] = neighbours[right][left] = row
    toward_goal, frontier = {goal: goal}, deque([goal])
    while frontier and start not in toward_goal:
        item = frontier.popleft()
        for neighbour in neighbours[item].keys() - toward_goal.keys():
            toward_goal[neighbour] = item
            frontier.append(neighbour)
    steps, item = [], start
    while item != goal and item in toward_goal:
        steps.append(neighbours[item][toward_goal[item]])
        item = toward_goal[item]
    return rows[steps]
