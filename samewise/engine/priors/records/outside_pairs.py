"""Scoring new records against their nearest rows, as if each alone had been added to the table."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Bools, Ints, among
from samewise.engine.priors.records.candidates import best_of_each
from samewise.engine.priors.records.context import Ranking, by_cosine, by_log_odds, context_of, rivalry_of
from samewise.engine.priors.records.excerpt import comparer_of
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.gathering import followed_by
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
    barred: Ints = NO_INTS
    """The sources within which nothing matches."""


class OutsidePairs(NamedTuple):
    """Pairs of a record and a row. The records themselves follow the table's rows."""

    record: Ints
    row: Ints
    scores: Singles


def outside_pairs(
    fit: FieldFit,
    records: Sequence[Mapping[str, object]],
    sources: Ints,
    standing: Standing,
    mutual: tuple[Ints, Ints] = (NO_INTS, NO_INTS),
) -> OutsidePairs:
    """Find and score each record's neighbours in the table, and then the `mutual` pairs of records."""
    pool, reader, measurer = fit.pool, fit.outside, fit.pool.measurer
    new = reader.rows([reader.read(record) for record in records])
    begin, shortlist = reader.index.shortlist(new.keys)
    # From here on the shortlisted rows are numbered from 0, and the records follow them.
    own, right = np.unique(shortlist, return_inverse=True)
    left = len(own) + np.arange(len(records)).repeat(begin[1:] - begin[:-1])
    whole = followed_by(measurer.comparer.whole, own, new.keys)
    source = np.concatenate([pool.table.source[own], sources, np.arange(len(standing.within))])

    def may_match(left: Ints, right: Ints) -> Bools:
        allowed: Bools = (source[left] != source[right]) | ~among(source[left], standing.barred)
        return allowed

    cosine = overlap(whole, left, right).cosine * may_match(left, right)
    near, horizon = best_of_each(begin, cosine, reader.index.neighbour_count)
    one, other = len(own) + mutual[0], len(own) + mutual[1]
    allowed = may_match(one, other)
    left, right = np.append(left[near], one[allowed]), np.append(right[near], other[allowed])
    if not len(left):
        return OutsidePairs(NO_INTS, NO_INTS, np.zeros(0, np.float32))
    horizon = np.concatenate([measurer.comparer.horizon[own], horizon])
    comparer = comparer_of(fit, own, new, whole, horizon)
    found = comparer.compare(left, right)

    row_count = len(pool.table.source)
    record, row = left - len(own), np.append(own, row_count + np.arange(len(records)))[right]
    values = np.array([field.value_of for field in comparer.fields])
    identical = (values[:, left] == values[:, right]).all(axis=0)
    relation = np.where(source[left] == source[right], standing.within[source[left]], ACROSS)
    left = np.where(identical, right, left)

    cosine = found.likeness.cosine
    ranking = _with_own(by_cosine(left, right, cosine, source), measurer.ranking, own, len(records))
    rivalry = rivalry_of(ranking, left, right, cosine)
    # In full precision: the table's pairs are halved only to save memory.
    likeness, fields = np.array(found.likeness, np.float32), found.fields[measurer.fields]
    partner = np.minimum(row, row_count)  # Like -1, that stands for a row that is not in the table.
    pairs = RowPairs(np.where(identical, partner, -1), partner, relation, likeness, rivalry, fields, cosine)  # type: ignore[arg-type]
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
