"""What a run has found at one moment. It never changes, so a worker can read it while the next round runs."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from samewise.engine.core.arrays import Floats, Ints, first_of_each
from samewise.errors import NoFieldsError
from samewise.run.checks import check_count
from samewise.run.new_records import check_records, other_names
from samewise.run.saved_model import FORMAT
from samewise.run.settings import Settings
from samewise.run.values import FieldWeight, Match, Waterfall

if TYPE_CHECKING:  # Slow to import, and a run without fields never needs them.
    from samewise.engine.priors.records.field_fit import FieldFit
    from samewise.engine.priors.records.matching import Matcher

_SIMILAR = 0.5
_LINKING = 0.05


@dataclass(frozen=True)
class Findings:
    """Items are named by position."""

    settings: Settings
    labels: Ints
    fit: "FieldFit | None"
    vectors: Floats | None

    def model(self) -> dict[str, Any]:
        """Give what was learnt about the fields, as a `SavedModel` in plain data."""
        learnt = self._needed_fit("a saved model").to_json(self.labels)
        return {"samewise_model": FORMAT, "source_field": self.settings.source_field, **learnt}

    def match(self, records: Iterable[Any], limit: int) -> list[list[Match]]:
        """List each record's likeliest clusters."""
        table = self._needed_fit("matching").pool.table
        names = [column.name for column in table.columns]
        aliases = other_names(names, self.settings.same_columns or (), table.source_names)
        limit, checked = check_count(limit, "limit"), check_records(records, names, aliases)
        cells = (record.get(self.settings.source_field or "") for record in checked)
        found = self._matcher.match(checked, ["" if cell is None else str(cell) for cell in cells])
        return [[Match(*match) for match in matches[:limit]] for matches in found]

    def waterfall(self, left: int, right: int) -> Waterfall:
        """Say what each field adds to a pair's score."""
        if self.fit is None:
            return Waterfall()
        from samewise.engine.priors.records.attribution import attribution_of
        from samewise.engine.priors.records.learning import chance_of

        base, weights, context, agreement = attribution_of(self.fit, left, right)
        comparisons = np.select(
            [agreement.present == 0, agreement.equal == 1, agreement.similarity >= _SIMILAR],
            ["missing", "equal", "similar"],
            "different",
        )
        names = [column.name for column in self.fit.pool.table.columns]
        fields = list(map(FieldWeight, names, weights.tolist(), comparisons.tolist()))
        total = base + float(weights.sum()) + context
        return Waterfall(base, fields, context, total, float(chance_of(np.array([total]))[0]))

    def alike_within(self, item: int) -> list[tuple[int, int, float]]:
        """List the pairs in an item's cluster that the fields link, with the probability of each."""
        if self.fit is None:
            return []
        left, right, chance = self.fit.candidates_of(np.flatnonzero(self.labels == self.labels[item]))
        kept = (self.labels[left] == self.labels[right]) & (chance > _LINKING)
        return list(zip(left[kept].tolist(), right[kept].tolist(), chance[kept].tolist(), strict=True))

    def nearest(self, item: int, whole: bool, count: int) -> list[tuple[int, float | None]] | None:
        """List the nearest item of each cluster that resembles an item, or its `whole` cluster, best first.

        Vectors come first, and give no probability. `None` means that the items say nothing.
        """
        own = self.labels == self.labels[item]
        subject = np.flatnonzero(own) if whole else np.array([item])
        if self.vectors is not None:
            vectors, others = self.vectors, np.arange(len(own))
            closeness = 2 * (vectors @ vectors[subject].mean(axis=0)) - np.einsum(
                "ij,ij->i", vectors, vectors
            )
        elif self.fit is not None:
            left, right, closeness = self.fit.candidates_of(subject)
            others = np.where(own[left], right, left)
        else:
            return None
        order = np.argsort(-closeness, kind="stable")
        order = order[~own[others[order]]]
        best = order[first_of_each(self.labels[others[order]])[:count]]
        return [(int(others[at]), float(closeness[at]) if self.vectors is None else None) for at in best]

    @cached_property
    def _matcher(self) -> "Matcher":
        from samewise.engine.priors.records.matching import Matcher

        return Matcher(self._needed_fit("matching"), self.labels)

    def _needed_fit(self, purpose: str) -> "FieldFit":
        if self.fit is not None:
            return self.fit
        if self.settings.strategy != "bayes":
            cause = "only the strategy bayes compares them"
        else:
            cause = "there are not yet two items with fields to compare"
        raise NoFieldsError(f"{purpose} goes by the items' fields, but {cause}")
