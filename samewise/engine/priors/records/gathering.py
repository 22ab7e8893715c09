"""Putting a few bags together, without the fixed cost of a sparse matrix."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import Ints
from samewise.engine.core.jit import kernel
from samewise.engine.priors.records.tokens import Bags, Singles


def side_by_side(views: Sequence[Bags], known: Sequence[int]) -> Bags:
    """Join the views of each row as `searched_by` does, were they `known` tokens wide. Others follow."""
    rows, total, tokens = np.arange(len(views[0].begin) - 1), sum(known), []
    for place, (bags, width) in enumerate(zip(views, known, strict=True)):
        further = total + (bags.tokens - width) * len(views) + place
        tokens.append(np.where(bags.tokens < width, bags.tokens + sum(known[:place]), further))
    order = np.argsort(np.concatenate([rows.repeat(np.diff(bags.begin)) for bags in views]), kind="stable")
    weights = np.concatenate([bags.weights for bags in views])
    begin = np.asarray(np.sum([bags.begin for bags in views], axis=0), np.int32)
    most = max(bags.token_count - width for bags, width in zip(views, known, strict=True))
    return Bags(begin, np.concatenate(tokens)[order], weights[order], total + most * len(views))


def followed_by(bags: Bags, chosen: Ints, more: Bags) -> Bags:
    """Keep the `chosen` bags, and append `more`."""
    return Bags(*_gathered(*bags[:3], chosen, *more[:3]), max(bags.token_count, more.token_count))


@kernel
def _gathered(
    begin: NDArray[np.int32],
    tokens: NDArray[np.int32],
    weights: Singles,
    chosen: Ints,
    more_begin: NDArray[np.int32],
    more_tokens: NDArray[np.int32],
    more_weights: Singles,
) -> tuple[NDArray[np.int32], NDArray[np.int32], Singles]:
    starts = np.zeros(len(chosen) + len(more_begin), np.int32)
    for at, bag in enumerate(chosen):
        starts[at + 1] = starts[at] + begin[bag + 1] - begin[bag]
    size = starts[len(chosen)]
    for at in range(len(more_begin)):
        starts[len(chosen) + at] = size + more_begin[at]
    all_tokens, all_weights = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.float32)
    for at, bag in enumerate(chosen):
        for step in range(begin[bag + 1] - begin[bag]):
            all_tokens[starts[at] + step] = tokens[begin[bag] + step]
            all_weights[starts[at] + step] = weights[begin[bag] + step]
    for step in range(len(more_tokens)):
        all_tokens[size + step], all_weights[size + step] = more_tokens[step], more_weights[step]
    return starts, all_tokens, all_weights
