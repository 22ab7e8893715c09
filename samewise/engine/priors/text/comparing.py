"""What two rows have in common, as features and as one score."""

from typing import NamedTuple

import numpy as np

from samewise.engine.arrays import Bools, Ints
from samewise.engine.priors.text.columns import Singles, edit_shares, overlap
from samewise.engine.priors.text.table import Field, Table

# Two numbers this far apart in rank are 1/e as alike as two that nearly coincide.
_RANK_SCALE, _NEARLY = 0.02, 0.7
_BLOCK = 100_000


class Signs(NamedTuple):
    """Features that mean the same in every table. Rarities are in units of log(rows)."""

    cosine: Singles
    """Of the whole rows, from 0 at their horizons to 1."""
    agreement: Singles
    """The mean similarity of the fields that both have, weighted by how telling each field is."""
    clash: Singles
    """How telling the fields are that have nothing in common."""
    shared_rarity: Singles
    """How rare the values are that agree."""
    rarest: Singles
    shared_numbers: Singles
    clashing_numbers: Singles


# The start, the same for every table. Answers move each weight from here.
_WEIGHTS, _INTERCEPT = np.array([4.1, 4.5, -3.2, 1.7, 6.3, 3.4, 0.0], np.float32), -9.2


class Comparison(NamedTuple):
    """Arrays with one column for each pair."""

    signs: Singles
    similarity: Singles
    """For each field, from 0 to 1, or NaN where a value is missing."""
    identical: Bools

    @property
    def score(self) -> Singles:
        """Log-odds of "same", but for a constant that depends on the table."""
        return _WEIGHTS @ self.signs + _INTERCEPT


class Comparer:
    """Compares any rows of one table."""

    def __init__(self, table: Table, horizon: Singles, sample: tuple[Ints, Ints]) -> None:
        """`sample` holds random pairs, which show how often each field agrees by chance."""
        self._table, self._horizon = table, horizon
        self._unit = np.log(np.float32(len(horizon) + 30))
        by_chance = [_similarity(field, *sample) for field in table.fields]
        shares = [(np.nansum(values**4) + 1) / (np.isfinite(values).sum() + 30) for values in by_chance]
        self.telling = -np.log(np.array(shares, np.float32))
        """For each field, how surprising it is that two rows agree in it."""

    def scores(self, left: Ints, right: Ints) -> Singles:
        """Score many pairs in bounded memory."""
        blocks = [slice(start, start + _BLOCK) for start in range(0, max(len(left), 1), _BLOCK)]
        return np.concatenate([self.compare(left[block], right[block]).score for block in blocks])

    def compare(self, left: Ints, right: Ints) -> Comparison:
        """Compare pairs of rows. It is fastest when equal `left`s are adjacent."""
        table, unit = self._table, self._unit
        similarity = np.array([_similarity(field, left, right) for field in table.fields])
        present, alike = np.isfinite(similarity), np.nan_to_num(similarity)
        rarity, identical = np.zeros(len(left), np.float32), table.whole.text_of[left] > 0
        for (column, _), values in zip(table.fields, alike, strict=True):
            one, other = column.text_of[left], column.text_of[right]
            rarity += values**2 * np.minimum(column.text_rarity[one], column.text_rarity[other])
            identical &= one == other
        whole, horizon = overlap(table.whole, left, right), (self._horizon[left] + self._horizon[right]) / 2
        signs = Signs(
            cosine=np.maximum((whole.cosine - horizon) / (1.01 - horizon), -1),
            agreement=self.telling @ alike / (self.telling @ present + 1),
            clash=np.log1p(self.telling @ (present * (1 - alike) ** 4) / unit),
            shared_rarity=np.log(0.3 + rarity / unit),
            rarest=whole.rarest / unit,
            shared_numbers=np.log1p(whole.shared_numbers / unit),
            clashing_numbers=np.log1p(whole.clashing_numbers / unit),
        )
        return Comparison(np.array(signs, np.float32), similarity, identical)


def _similarity(field: Field, left: Ints, right: Ints) -> Singles:
    """Take the kindest of three views: shared tokens, one slip of the hand, or close numbers."""
    column = field.column
    one, other = column.text_of[left], column.text_of[right]
    shared = overlap(column, left, right)
    alike = np.maximum((shared.cosine + shared.contained) / 2, edit_shares(column.spelling, one, other) ** 2)
    if field.rank is not None:
        alike = np.fmax(alike, _NEARLY * np.exp(-np.abs(field.rank[left] - field.rank[right]) / _RANK_SCALE))
    return np.where((one > 0) & (other > 0), alike, np.nan).astype(np.float32)
