"""What two rows have in common, in measures that mean the same in every table."""

from copy import copy
from typing import NamedTuple, Self

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.priors.records.fields import Agreement, Field
from samewise.engine.priors.records.overlap import overlap, unmatched
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import UNSEEN_ROWS, Bags, Singles, Tokens, Views


class Likeness(NamedTuple):
    """One entry for each pair. Tokens count by their rarity, in units of log(rows)."""

    cosine: Singles
    closeness: Singles
    """The cosine again, from 0 at the two rows' horizons to 1."""
    contained: Singles
    word_cosine: Singles
    shared_words: Singles
    rarest_word: Singles
    phrase_cosine: Singles
    rarest_phrase: Singles
    less_unmatched: Singles
    """The words that the other row lacks, on the side that has fewer. A shortened copy has none."""
    more_unmatched: Singles
    less_rare_unmatched: Singles
    rarest_unmatched: Singles
    shared_code: Singles
    similar_codes: Singles
    clashing_codes: Singles
    shared_numbers: Singles
    clashing_numbers: Singles
    extra_numbers: Singles
    clashing_quantity: Singles
    """1 if they give different amounts of one unit."""
    agreement: Singles
    """The mean similarity of the fields that both have, weighted by how telling each field is."""
    equality: Singles
    main_agreement: Singles
    """The same for the fullest and most telling text, such as a name or a title."""
    field_rarity: Singles
    clash: Singles
    """How telling the fields are that have nothing in common."""
    clash_share: Singles
    worst_clash: Singles
    atomic_agreement: Singles
    """Of dates, phone numbers and whole numbers."""
    atomic_clash: Singles
    measurement_gap: Singles


class Comparison(NamedTuple):
    """All that is measured of some pairs of rows."""

    likeness: Likeness
    fields: Singles
    """By field, entry of `Agreement` and pair."""


class Comparer:
    """Compares any rows of one table."""

    def __init__(
        self, table: Table, tokens: Tokens, whole: Bags, horizon: Singles, sample: tuple[Ints, Ints]
    ) -> None:
        """`sample` holds random pairs, which show how often each field agrees by chance."""
        self.tokens, self.whole, self.horizon = tokens, whole, horizon
        self._unit = np.log(np.float32(len(horizon) + UNSEEN_ROWS))
        self.fields = [Field(*each) for each in zip(table.columns, tokens.values, strict=True)]
        by_chance = [field.compare(*sample) for field in self.fields]
        shares = [((each.similarity**4).sum() + 1) / (each.present.sum() + UNSEEN_ROWS) for each in by_chance]
        self.telling = -np.log(np.array(shares, np.float32))
        """For each field, how surprising it is that two rows agree in it."""
        self._filled = np.array([(column.value_of > 0).mean() for column in table.columns], np.float32)
        self._measured = np.array([column.is_measured for column in table.columns])
        self._atomic = np.array([column.atomic for column in table.columns]) & ~self._measured
        # Prices and measurements of one thing often differ, so they only count where little else does.
        others = self.telling @ (self._filled * ~self._measured)
        self._weight = self.telling * np.where(self._measured, 1 / (1 + others**2), tokens.brevity)
        fullness = self._weight * self._filled**3 * tokens.length**0.5 * ~self._atomic
        self._main = (fullness / (fullness.max() + 1e-9)) ** 4

    def on_excerpt(self, tokens: Tokens, whole: Bags, horizon: Singles, fields: list[Field]) -> Self:
        """Compare other rows by the standards of this table."""
        comparer = copy(self)
        comparer.tokens, comparer.whole, comparer.horizon, comparer.fields = tokens, whole, horizon, fields
        return comparer

    def compare(self, left: Ints, right: Ints) -> Comparison:
        """Compare pairs of rows. It is fastest when equal `left`s are adjacent."""
        fields = np.array([field.compare(left, right) for field in self.fields])
        measures = (
            self._of_words(left, right)
            | _of_numbers(self.tokens.rows, self._unit, left, right)
            | self._of_fields(Agreement(*fields.transpose(1, 0, 2)))
        )
        return Comparison(Likeness(**measures), fields)

    def _of_words(self, left: Ints, right: Ints) -> dict[str, Singles]:
        unit, rows = self._unit, self.tokens.rows
        whole, words, phrases = (
            overlap(bags, left, right) for bags in (self.whole, rows.words, rows.phrases)
        )
        horizon, lacking = (
            (self.horizon[left] + self.horizon[right]) / 2,
            unmatched(self.tokens, left, right),
        )
        return {
            "cosine": whole.cosine,
            "closeness": np.maximum((whole.cosine - horizon) / (1.01 - horizon), -1),
            "contained": whole.contained,
            "word_cosine": words.cosine,
            "shared_words": np.log(0.3 + words.shared / unit),
            "rarest_word": words.rarest / unit,
            "phrase_cosine": phrases.cosine,
            "rarest_phrase": phrases.rarest / unit,
            "less_unmatched": np.log1p(lacking.total[0] / unit),
            "more_unmatched": np.log1p(lacking.total[1] / unit),
            "less_rare_unmatched": lacking.rarest[0] / unit,
            "rarest_unmatched": lacking.rarest[1] / unit,
        }

    def _of_fields(self, fields: Agreement) -> dict[str, Singles]:
        unit, weight, measured = self._unit, self._weight, self._measured
        compared = weight @ fields.present + 1
        return {
            "agreement": weight @ fields.similarity / compared,
            "equality": weight @ fields.equal / compared,
            "main_agreement": self._main @ fields.contained / (self._main @ fields.present + 0.01),
            "field_rarity": np.log(0.3 + fields.rarity.sum(axis=0)),
            "clash": np.log1p(weight @ fields.clash / unit),
            "clash_share": weight @ fields.clash / compared,
            "worst_clash": ((weight * self._filled**2)[:, None] * fields.clash).max(axis=0) / unit,
            "atomic_agreement": np.log1p(self._atomic @ fields.rarity),
            "atomic_clash": np.log1p((weight * self._atomic) @ fields.clash / unit),
            "measurement_gap": measured
            @ (fields.present - fields.contained)
            / np.maximum(measured @ fields.present, 1),
        }


def _of_numbers(rows: Views, unit: np.float32, left: Ints, right: Ints) -> dict[str, Singles]:
    codes, code_parts, numbers, units, quantities = (
        overlap(bags, left, right)
        for bags in (rows.codes, rows.code_trigrams, rows.numbers, rows.units, rows.quantities)
    )
    return {
        "shared_code": codes.rarest / unit,
        "similar_codes": code_parts.contained**2 * np.minimum(code_parts.smaller / unit / 3, 1),
        "clashing_codes": np.log1p((codes.smaller - codes.shared) / unit),
        "shared_numbers": np.log1p(numbers.shared / unit),
        "clashing_numbers": np.log1p((numbers.smaller - numbers.shared) / unit),
        "extra_numbers": np.log1p((numbers.larger - numbers.shared) / unit),
        "clashing_quantity": np.clip(units.shared - quantities.shared, 0, 1),
    }
