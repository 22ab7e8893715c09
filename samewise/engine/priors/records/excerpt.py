"""A few of the table's rows with some outside ones, so that comparing them costs no more in a large table."""

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.priors.records.comparison import Comparer
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.gathering import followed_by
from samewise.engine.priors.records.outside_rows import Rows
from samewise.engine.priors.records.tokens import Bags, Singles, Views


def comparer_of(fit: FieldFit, own: Ints, outside: Rows, whole: Bags, horizon: Singles) -> Comparer:
    """Compare the table's rows `own` and then the `outside` ones, numbered from 0 as in the last two."""
    comparer, reader = fit.pool.measurer.comparer, fit.outside
    tokens = comparer.tokens
    views = Views._make(
        followed_by(bags, own, more) for bags, more in zip(tokens.rows, outside.views, strict=True)
    )

    # The table cannot spell a new word, so the words are numbered afresh and the new ones come last.
    words, numbers = np.unique(views.words.tokens, return_inverse=True)
    known = words[words < tokens.rows.words.token_count].astype(np.int64)
    spelling = followed_by(tokens.spelling, known, reader.spelling(outside))
    views = views._replace(
        words=views.words._replace(tokens=numbers.astype(np.int32), token_count=len(words))
    )

    fields = []
    for place, (column, field) in enumerate(zip(fit.pool.table.columns, comparer.fields, strict=True)):
        values = np.concatenate([[0], column.value_of[own]])
        trigrams = followed_by(tokens.values[place], values, reader.values(outside, place))
        fields.append(field.on_excerpt(values, [row[place][:3] for row in outside.cells], trigrams))
    return comparer.on_excerpt(tokens._replace(rows=views, spelling=spelling), whole, horizon, fields)
