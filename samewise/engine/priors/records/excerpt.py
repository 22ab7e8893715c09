"""A few of the table's rows with some outside ones, so that comparing them costs no more in a large table."""

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import Ints
from samewise.engine.core.jit import kernel
from samewise.engine.priors.records.candidates import SEARCHED
from samewise.engine.priors.records.comparison import Comparer
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.outside_rows import Rows
from samewise.engine.priors.records.tokens import Bags, Singles, Views, trigrams_of


def searched_by(views: Views) -> Bags:
    """Do as `candidates.searched_by` does, without the fixed cost of a sparse matrix."""
    chosen: list[Bags] = [getattr(views, view) for view in SEARCHED]
    offsets = np.cumsum([0, *(bags.token_count for bags in chosen)]).tolist()
    rows = np.arange(len(chosen[0].begin) - 1)
    order = np.argsort(
        np.concatenate([rows.repeat(bags.begin[1:] - bags.begin[:-1]) for bags in chosen]), kind="stable"
    )
    tokens = np.concatenate([bags.tokens + offset for bags, offset in zip(chosen, offsets, strict=False)])
    weights = np.concatenate([bags.weights for bags in chosen])
    begin = np.asarray(np.sum([bags.begin for bags in chosen], axis=0), np.int32)
    return Bags(begin, tokens[order], weights[order], offsets[-1])


def followed_by(bags: Bags, chosen: Ints, more: Bags) -> Bags:
    """Keep the `chosen` bags, and append `more`."""
    return Bags(*_gathered(*bags[:3], chosen, *more[:3]), bags.token_count)


def comparer_of(fit: FieldFit, own: Ints, outside: Rows, whole: Bags, horizon: Singles) -> Comparer:
    """Compare the table's rows `own` and then the `outside` ones, numbered from 0 as in the last two."""
    comparer, reader = fit.pool.measurer.comparer, fit.outside
    tokens = comparer.tokens
    views = Views._make(
        followed_by(bags, own, more) for bags, more in zip(tokens.rows, outside.views, strict=True)
    )

    # The table cannot spell a new word, so the words are numbered afresh and the new ones come last.
    entries, free = views.words.tokens.copy(), views.words.token_count - 1
    new = np.flatnonzero(outside.views.words.tokens == free)
    entries[entries == free] += np.arange(len(new), dtype=np.int32)
    words, numbers = np.unique(entries, return_inverse=True)
    spelt = reader.bags([dict.fromkeys(trigrams_of(outside.words[at]), 1) for at in new], "trigrams")
    spelling = followed_by(tokens.spelling, words[words < free].astype(np.int64), spelt)
    views = views._replace(
        words=views.words._replace(tokens=numbers.astype(np.int32), token_count=len(words))
    )

    fields = []
    for place, (column, field) in enumerate(zip(fit.pool.table.columns, comparer.fields, strict=True)):
        values = np.concatenate([[0], column.value_of[own]])
        trigrams = followed_by(tokens.values[place], values, reader.values(outside, place))
        fields.append(field.on_excerpt(values, [row[place][:3] for row in outside.cells], trigrams))
    return comparer.on_excerpt(tokens._replace(rows=views, spelling=spelling), whole, horizon, fields)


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
