"""Scoring new records against their nearest rows, as if each alone had been added to the table."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Ints
from samewise.engine.priors.records.candidates import best_of_each
from samewise.engine.priors.records.context import Ranking, by_cosine, by_log_odds, context_of, rivalry_of
from samewise.engine.priors.records.excerpt import comparer_of, followed_by, searched_by
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.overlap import overlap
from samewise.engine.priors.records.table import ACROSS
from samewise.engine.priors.records.tokens import Singles


class Standing(NamedTuple):
    """How new records stand to the table's sources."""

    within: Ints
    """By source, the relation of two of its rows. The last entry is for a source that the table lacks."""
    lift: Singles
    """By relation, what is added to the start."""


class OutsidePairs(NamedTuple):
    """Pairs of a record and a row of the table, in the order of the records."""

    record: Ints
    row: Ints
    scores: Singles


def outside_pairs(
    fit: FieldFit, records: Sequence[Mapping[str, object]], sources: Ints, standing: Standing
) -> OutsidePairs:
    """Find and score each record's neighbours."""
    pool, reader, measurer = fit.pool, fit.outside, fit.pool.measurer
    new = reader.rows([reader.read(record) for record in records])
    keys = searched_by(new.views)
    begin, shortlist = reader.index.shortlist(keys)
    # From here on the shortlisted rows are numbered from 0, and the records follow them.
    own, right = np.unique(shortlist, return_inverse=True)
    left = len(own) + np.arange(len(records)).repeat(begin[1:] - begin[:-1])
    whole = followed_by(measurer.comparer.whole, own, keys)
    near, horizon = best_of_each(begin, overlap(whole, left, right).cosine, reader.index.neighbour_count)
    left, right = left[near], right[near]
    if not len(left):
        return OutsidePairs(NO_INTS, NO_INTS, np.zeros(0, np.float32))
    horizon = np.concatenate([measurer.comparer.horizon[own], horizon])
    found = comparer_of(fit, own, new, whole, horizon).compare(left, right)

    record, row = left - len(own), own[right]
    values = np.array([[cell.value for cell in cells] for cells in new.cells]).T[:, record]
    identical = (values == [column.value_of[row] for column in pool.table.columns]).all(axis=0)
    source = np.concatenate([pool.table.source[own], sources, np.arange(len(standing.within))])
    relation = np.where(source[left] == source[right], standing.within[source[left]], ACROSS)
    left = np.where(identical, right, left)

    cosine = found.likeness.cosine
    ranking = _with_own(by_cosine(left, right, cosine, source), measurer.ranking, own, len(records))
    rivalry = rivalry_of(ranking, left, right, cosine)
    # In full precision: the table's pairs are halved only to save memory.
    likeness, fields = np.array(found.likeness, np.float32), found.fields[measurer.fields]
    pairs = RowPairs(np.where(identical, row, -1), row, relation, likeness, rivalry, fields, cosine)  # type: ignore[arg-type]
    pairs = pairs._replace(start=pool.start_of(pairs) + standing.lift[relation])
    scores = pairs.start
    for of_table, weights in fit.sweeps:
        ranking = _with_own(by_log_odds(left, right, scores, source), of_table, own, len(records))
        measures = fit.features.measures(pairs, context_of(ranking, left, right, scores))
        scores = weights.astype(np.float32) @ measures
    return OutsidePairs(record, row, scores)


def _with_own(ranking: Ranking, of_table: Ranking, own: Ints, records: int) -> Ranking:
    """Give the table's rows their partners in it. Of one beyond `own`, only the source counts."""
    partners = of_table.partners[own]
    place = np.minimum(own.searchsorted(partners), len(own) - 1)
    place = np.where(own[place] == partners, place, len(own) + records + of_table.source[partners])
    ranking.partners[: len(own)] = np.where(partners < 0, -1, place)
    ranking.scores[: len(own)], ranking.chances[: len(own)] = of_table.scores[own], of_table.chances[own]
    return ranking
