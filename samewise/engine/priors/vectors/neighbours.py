"""Each item's nearest neighbours by Euclidean distance, in time and memory that follow the item count."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.jit import kernel
from samewise.engine.core.method import Progress

Points = NDArray[np.float32]

_STAGE = "finding neighbours"
# Up to this many points, the search is exact. Beyond it, each is compared with the points of a few cells.
_EXACT = 12_000
_CELL_SIZE, _PROBES = 300, 24
_SAMPLE_A_CELL, _CELL_STEPS = 40, 5
_BLOCK = 1 << 22


def points_of(vectors: Floats) -> Points:
    """Centre and shrink the vectors, so that single precision holds their squared distances."""
    points = vectors / _largest(vectors)
    points -= points[0].copy()  # Unlike the mean, this leaves nothing of a constant column.
    points -= points.mean(axis=0, dtype=np.float64)
    points /= _largest(points)
    return points.astype(np.float32, copy=False)


def _largest(values: Floats) -> float:
    return max(float(values.max()), -float(values.min())) or 1.0


def nearest(points: Points, count: int, rng: np.random.Generator, progress: Progress) -> Ints:
    """List `count` other points for each, nearest first. There must be more points than that."""
    order = rng.permutation(len(points))
    # Equal points have equal projections, and others practically never.
    keys = _projections(points, rng.standard_normal((points.shape[1],)))[order]
    _, first, kind, copies = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    similar = _search(points[order[first]], min(count, len(first) - 1), rng, progress)
    found = np.empty((len(points), count), np.int64)
    _list_copies(
        order[np.argsort(kind, kind="stable")],
        np.append(0, np.cumsum(copies)),
        similar,
        found,
        rng.random(len(points)),
    )
    return found


@kernel
def distances(points: Points, left: Ints, right: Ints) -> Floats:
    """Measure the distance within each pair."""
    squares = np.zeros(len(left))
    for pair in range(len(left)):
        one, other = points[left[pair]], points[right[pair]]
        for axis in range(len(one)):
            squares[pair] += np.float64(one[axis] - other[axis]) ** 2
    return np.sqrt(squares)


@kernel
def _projections(points: Points, direction: Floats) -> Floats:
    """Multiply without BLAS, whose rounding may depend on a row's position."""
    projections = np.zeros(len(points))
    for row in range(len(points)):
        for axis in range(len(direction)):
            projections[row] += points[row, axis] * direction[axis]
    return projections


def _search(points: Points, count: int, rng: np.random.Generator, progress: Progress) -> Ints:
    found, squares = np.zeros((len(points), count), np.int64), np.full((len(points), count), np.inf)
    cells = _cells(points, rng) if len(points) > _EXACT else [(np.arange(len(points)),) * 2]
    for done, (members, visitors) in enumerate(cells if count else []):
        progress(_STAGE, done / len(cells))
        _visit(points, members, visitors, found, squares)
    stranded = np.flatnonzero(np.isinf(squares).any(axis=1))
    if len(stranded):
        squares[stranded] = np.inf
        _visit(points, np.arange(len(points)), stranded, found, squares)
    progress(_STAGE, 1.0)
    return found


def _visit(points: Points, members: Ints, visitors: Ints, found: Ints, squares: Floats) -> None:
    # Measuring from the cell's middle keeps small distances from being lost to rounding.
    middle = points[members].mean(axis=0)
    inside = points[members] - middle
    for block in np.array_split(visitors, 1 + len(visitors) * len(members) // _BLOCK):
        _keep_nearest(_squares(points[block] - middle, inside), block, members, found, squares)


def _cells(points: Points, rng: np.random.Generator) -> list[tuple[Ints, Ints]]:
    """Cut the space by k-means. Give each cell's members, and the points that have it among their nearest."""
    from sklearn.cluster import KMeans  # Slow to import, and small projects do without.

    count = min(len(points) // _CELL_SIZE, int(2 * len(points) ** 0.5))
    sample = points[rng.choice(len(points), _SAMPLE_A_CELL * count, replace=False)]
    centres = (
        KMeans(count, init="random", n_init=1, max_iter=_CELL_STEPS, random_state=0)
        .fit(sample)
        .cluster_centers_
    )
    blocks = np.array_split(points, 1 + len(points) * count // _BLOCK)
    probed = np.concatenate([np.argsort(_squares(block, centres))[:, :_PROBES].copy() for block in blocks])
    members, visits = _positions(probed[:, 0], count), _positions(probed.ravel(), count)
    return [(own, visit // _PROBES) for own, visit in zip(members, visits, strict=True) if len(own)]


def _positions(cell: Ints, count: int) -> list[Ints]:
    order = np.argsort(cell, kind="stable")
    return [order[begin:end] for begin, end in pairwise(np.searchsorted(cell[order], np.arange(count + 1)))]


def _squares(rows: Points, columns: Points) -> Points:
    squares: Points = rows @ (-2 * columns.T)
    squares += np.einsum("ij,ij->i", rows, rows)[:, None]
    squares += np.einsum("ij,ij->i", columns, columns)
    return squares


@kernel
def _keep_nearest(offered: Points, rows: Ints, columns: Ints, found: Ints, squares: Floats) -> None:
    """Insert what is `offered` into the rows' sorted lists."""
    last = found.shape[1] - 1
    for index, row in enumerate(rows):
        for column in range(len(columns)):
            square, place = offered[index, column], last
            if square >= squares[row, last] or columns[column] == row:
                continue
            while place and squares[row, place - 1] > square:
                squares[row, place], found[row, place] = squares[row, place - 1], found[row, place - 1]
                place -= 1
            squares[row, place], found[row, place] = square, columns[column]


@kernel
def _list_copies(items: Ints, begin: Ints, similar: Ints, found: Ints, dice: Floats) -> None:
    """Give each item its own copies, then those of the `similar` points, each time from a random one on.

    The copies of point `p` are `items[begin[p]:begin[p + 1]]`.
    """
    for point in range(len(similar)):
        for item in items[begin[point] : begin[point + 1]]:
            filled = 0
            for rank in range(-1, similar.shape[1]):
                source = point if rank < 0 else similar[point, rank]
                size = begin[source + 1] - begin[source]
                for step in range(min(size, found.shape[1] + 1)):
                    other = items[begin[source] + (int(dice[item] * size) + step) % size]
                    if other != item and filled < found.shape[1]:
                        found[item, filled] = other
                        filled += 1
