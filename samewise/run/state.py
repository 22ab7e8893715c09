"""The parts of a run, and keeping them in step as settings, items and corrections change."""

import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.constraints import Constraints, Rule
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.loop import Loop, Stopwatch
from samewise.engine.core.method import GrowingMethod, Progress
from samewise.run.asking import QuerySelector
from samewise.run.checks import Item
from samewise.run.corrections import Correction, blocks_of, effective
from samewise.run.fields import check_project, duplicate_free_sources, fit_as_they_are
from samewise.run.findings import Findings
from samewise.run.items import ItemIndex
from samewise.run.methods import STRUCTURAL, build_method, options_of, source_names, vectors_of
from samewise.run.pair_costs import pair_costs
from samewise.run.settings import Settings
from samewise.run.spending import Spending
from samewise.run.telling import AnswerRecorder

_ITEMS_THAT_SHOW_FIELDS = 1000


class RunState:
    """Everything behind an `ActiveClustering`. A change that is refused leaves it as it was."""

    def __init__(self, settings: Settings, progress: Progress) -> None:
        self.settings, self._progress = settings, progress
        self.item_index, self.spending, self.evidence = ItemIndex(), Spending(), Evidence()
        self.loop, self.stopwatch = Loop(self.evidence), Stopwatch()
        self.recorder = AnswerRecorder(self.item_index, self.spending, self.evidence)
        self.selector = QuerySelector(self.item_index, self.spending, self.loop, settings)
        self.sources: dict[str, str] = {}
        """The source of each item whose source holds no duplicates."""
        self.corrections: Sequence[Correction] = ()
        self._field_fit: Any = None
        self._vectors: Floats | None = None
        self._findings: Findings | None = None

    def add_items(
        self, items: Iterable[object], vectors: ArrayLike | None, changes: Mapping[str, object] | None = None
    ) -> None:
        """Append items, with any changes of settings that they need."""
        settings = self.settings.changed(changes) if changes else self.settings
        checked, all_vectors = self.item_index.check(items, vectors)
        if settings == self.settings and all_vectors is None and self._method_takes(checked):
            self.item_index.extend(checked, None)
            self.sources |= duplicate_free_sources(settings, checked)
            self.loop.grow(len(self.item_index))
            self.correct(self.corrections)
            self._apply(settings, rebuild=False)
            return
        check_project(settings, self.item_index.items + checked, all_vectors is not None)
        self.item_index.extend(checked, all_vectors)
        self._apply(settings, rebuild=True)

    def configure(self, settings: Settings) -> None:
        """Switch to other settings."""
        if settings != self.settings:
            check_project(settings, self.item_index.items, self.item_index.vectors is not None)
            self._apply(
                settings, any(getattr(settings, name) != getattr(self.settings, name) for name in STRUCTURAL)
            )

    def correct(self, corrections: Sequence[Correction]) -> None:
        """Make exactly these corrections hold."""
        self.corrections = corrections
        item_index, in_effect = self.item_index, effective(corrections)
        block, tied = np.arange(len(item_index)), blocks_of(in_effect)
        block[item_index.indices(tied)] = item_index.indices(tied.values())
        rules = [
            Rule(
                item_index.indices(items),
                item_index.indices(joins),
                item_index.indices(leaves),
                kind == "merge",
            )
            for kind, items, joins, leaves in in_effect
        ]
        self.loop.constrain(Constraints(block, rules, self._source_numbers()))

    def fitted(self) -> Loop:
        """Return the loop, with every answer so far folded and clustered."""
        with self.stopwatch.timing("fold"):
            self.recorder.fold()
        with self.stopwatch.timing("cluster"):
            if self.spending.is_spent():
                self.loop.catch_up()
            listed = self.spending.listed_prices(self.evidence.answers.oracle)
            self.loop.fit(options_of(self.settings, self.spending.price_list(), listed))
        return self.loop

    def findings(self) -> Findings:
        """Return what is found so far. It is the same object until that changes, as it keeps look-ups."""
        labels, last = self.fitted().ids.of_item, self._findings
        if not (last and last.settings is self.settings and np.array_equal(last.labels, labels)):
            last = self._findings = Findings(self.settings, labels.copy(), self._field_fit, self._vectors)
        return last

    def digest(self) -> int:
        """Sum up all that the clusters follow from, to tell whether a rebuilt run has just the same."""
        answers, pairs = self.evidence.answers, self.evidence.pairs.pair
        kept = answers.in_force
        given = pairs[answers.row[kept]].tobytes() + answers.value[kept].tobytes()
        settings = self.settings.to_json()
        del settings["same_columns"]  # It moves no item, and earlier checkpoints were made without it.
        del settings["grid"]  # Likewise.
        if settings["model"] is None:  # They had no such setting either.
            del settings["model"]
        rest = [len(self.item_index), settings, self.corrections]
        return zlib.crc32(given + json.dumps(rest, default=str).encode())

    def _method_takes(self, items: list[Item]) -> bool:
        """Hand the items to the running method, if it need not be built anew for them."""
        first = self.item_index.items[:_ITEMS_THAT_SHOW_FIELDS]
        if not (items and fit_as_they_are(self.settings, first, items)):
            return False
        method = self.loop.method
        return isinstance(method, GrowingMethod) and method.add(items, source_names(self.settings, items))

    def _apply(self, settings: Settings, rebuild: bool) -> None:
        item_index = self.item_index
        if rebuild:
            self.sources = duplicate_free_sources(settings, item_index.items)
            method = build_method(
                settings,
                item_index,
                self.evidence,
                self._source_numbers(),
                self._progress,
                self._keep_field_fit,
            )
            self._field_fit, self._findings, self._vectors = None, None, vectors_of(settings, item_index)
            self.loop.use(method, len(item_index), settings.seed)
            self.correct(self.corrections)
        self.settings = self.selector.settings = settings
        self.spending.configure(settings, pair_costs(settings, item_index))
        self.evidence.set_gold({item_index.pair(left, right): same for left, right, same in settings.gold})

    def _keep_field_fit(self, fit: Any) -> None:
        self._field_fit, self._findings = fit, None

    def _source_numbers(self) -> Ints | None:
        if not self.sources:
            return None
        numbers = np.full(len(self.item_index), -1)
        numbers[self.item_index.indices(self.sources)] = np.unique(
            list(self.sources.values()), return_inverse=True
        )[1]
        return numbers
