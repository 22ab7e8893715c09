"""`ActiveClustering`: the ask-and-tell loop, for the library and the worker alike."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.cluster_ids import ClusterIds
from samewise.engine.core.method import Progress, no_progress
from samewise.formats.writers import write_chunks
from samewise.run import reports, results
from samewise.run.checks import check_count, check_group
from samewise.run.correcting import Corrector
from samewise.run.explaining import explain
from samewise.run.money import from_units
from samewise.run.saved_model import model_bytes, with_model_read
from samewise.run.settings import Settings
from samewise.run.state import RunState
from samewise.run.values import Accuracy, Answer, ErrorRates, Explanation, Forecast, Match, Query, Status
from samewise.tables.given import appended, stacked_vectors, tables_of
from samewise.tables.stacking import stack


class ActiveClustering:
    """Clusters items from answers to "are these two the same?", and chooses what to ask.

    `items` are string ids, flat dicts with an "id", or a DataFrame; or for several tables a mapping from
    each source's name to such items, whose ids then become `SOURCE:ID`. `vectors` has one row for each.
    Every field of `Settings` is a keyword, and `model` may be the path of a saved one.
    `progress(stage, share)` hears of long preparations.
    The same seed and the same sequence of calls give the same questions and clusters.
    """

    def __init__(
        self,
        items: Iterable[Any],
        *,
        vectors: ArrayLike | None = None,
        progress: Progress | None = None,
        **settings: object,
    ) -> None:
        settings = with_model_read(settings)
        if isinstance(items, Mapping):
            tables = tables_of(items)
            stacked = stack(tables, settings)
            items, vectors, settings = stacked.items, stacked_vectors(vectors, tables), stacked.settings
        self._state = RunState(Settings.parse(settings), progress or no_progress)
        self._state.add_items(items, vectors)
        self._recorder = self._state.recorder
        self.corrections = Corrector(self._state)
        """Merge clusters, move an item or take one out."""

    def ask(
        self,
        n: int = 1,
        *,
        annotator: str | None = None,
        oracles: Iterable[str] | None = None,
        avoid: Iterable[tuple[str, str] | Query] = (),
        group: int = 1,
    ) -> list[Query]:
        """Run a round: return `n` distinct pairs, best first, or fewer if the budget and `tau` leave fewer.

        A pair is not handed out again until it is answered or released. With `annotator`, the
        pairs are new to them, unless no such pair is left. `oracles` are the ones that can be asked
        now, by default all. The pairs of ids in `avoid` are never returned. With `group`, the queries
        come in runs of up to so many that share their `left`, each to be shown on one screen.
        """
        state = self._state
        count, avoided = check_count(n, "n"), state.item_index.pairs(avoid, "avoid")
        group = check_group(group)
        names = [oracles] if isinstance(oracles, str) else oracles
        available = None if names is None else [state.spending.oracle(name) for name in names]
        who = None if annotator is None else state.recorder.annotator(annotator)
        state.fitted()
        with state.stopwatch.timing("select"):
            return state.selector.hand_out(count, available, who, avoided, group)

    def tell(
        self,
        left: str,
        right: str,
        value: float,
        *,
        annotator: str | None = None,
        oracle: str | None = None,
        cost: Decimal | float | None = None,
    ) -> int:
        """Record an answer on any pair, from -1 (surely different) to 1 (surely the same).

        Return its number, for `undo`. `cost` is what it really cost, if not the listed price.
        """
        return self._recorder.accept(self._recorder.check(left, right, value, annotator, oracle, cost))

    def tell_many(self, answers: Iterable[Answer | Sequence[Any] | Mapping[str, Any]]) -> range:
        """Record all the answers, or none of them if one is at fault. Return their numbers."""
        with self._state.stopwatch.timing("fold"):
            return self._recorder.accept_all(answers)

    def undo(self, number: int) -> None:
        """Withdraw an answer, which gives back its cost and its place under `tau`."""
        self._recorder.undo(number)

    def release(self, query: Query | tuple[str, str]) -> None:
        """Give back a query that will not be answered."""
        self._state.spending.release(self._state.item_index.pairs([query], "query").item())

    def discard(self, annotator: str) -> None:
        """Ignore an annotator's answers, past and future. They stay paid for."""
        self._recorder.set_discarded(annotator, True)

    def restore(self, annotator: str) -> None:
        """Count a discarded annotator's answers again."""
        self._recorder.set_discarded(annotator, False)

    def add_items(self, items: Iterable[Any], *, vectors: ArrayLike | None = None) -> None:
        """Add items. Earlier answers keep counting, and clusters keep their ids."""
        changes: dict[str, Any] = {}
        if isinstance(items, Mapping):
            items, vectors, changes = appended(self._state.item_index.items, self.settings, items, vectors)
        self._state.add_items(items, vectors, changes)

    def configure(self, **changes: object) -> None:
        """Change settings. Answers and cluster ids are kept."""
        self._state.configure(self.settings.changed(with_model_read(changes)))

    def clusters(self) -> dict[str, int]:
        """Map each item's id to its cluster's id, which stays the same as far as the cluster does."""
        return dict(zip(self._state.item_index.ids, self.labels().tolist(), strict=True))

    def confidence(self) -> dict[str, float]:
        """Map each item's id to how sure its place is, from 0 to 1."""
        return dict(zip(self._state.item_index.ids, self.confidence_array().tolist(), strict=True))

    def labels(self) -> Ints:
        """Return `clusters()` as an array in the items' order."""
        return self._state.fitted().ids.of_item.copy()

    def confidence_array(self) -> Floats:
        """Return `confidence()` as an array in the items' order."""
        return self._state.fitted().confidence()

    def merged(self, rules: Mapping[str, str] | None = None) -> list[dict[str, Any]]:
        """Return one record for each cluster, with the ids that it came from in `merged_from`.

        A field gets its commonest value, then the fullest. `rules` gives a field, or "*" for all, another
        rule: "longest", "all", "newest:COLUMN" or "source:NAME".
        """
        return results.merged_sheet(self._state, rules).records()

    def links(self, unmatched: bool = False) -> list[dict[str, Any]]:
        """Return a row for each matched pair of two sources; with `unmatched`, for each other item too."""
        return results.links_sheet(self._state, unmatched).records()

    def to_frame(self, result: str = "clusters", **options: Any) -> Any:
        """Return the items with their "clusters", or "merged" or "links", as a pandas DataFrame."""
        return results.frame(self._state, result, options)

    def status(self) -> Status:
        """Sum up where the run stands."""
        return reports.status(self._state)

    def accuracy(self) -> Accuracy | None:
        """Say how good the clusters probably are; `None` under a strategy that estimates nothing."""
        return reports.accuracy(self._state)

    def forecast(self) -> Forecast | None:
        """Say how far it is to the stop; `None` where `status().answers_needed` is."""
        return reports.forecast(self._state)

    def overruled(self) -> list[Answer]:
        """List the answers in force that the clusters go against, in the order given."""
        return self._recorder.recall(reports.overruled(self._state))

    def explain(self, left: str, right: str) -> Explanation:
        """Say why two items are together or apart: by their fields, their answers, or a chain of others."""
        return explain(self._state, left, right)

    def match(self, records: Iterable[Any], limit: int = 3) -> list[list[Match]]:
        """For each new record, list the clusters that it may belong to, best first. Nothing is stored.

        `records` are flat dicts or a DataFrame, and need no ids.
        """
        return self._state.findings().match(records, limit)

    def save_model(self, path: str | PathLike[str]) -> None:
        """Write what was learnt about the fields as JSON, for `model=` of another run. It holds no rows."""
        write_chunks(Path(path), [model_bytes(self._state.findings().model())])

    def annotators(self) -> dict[str, ErrorRates]:
        """Report how often each annotator errs."""
        return reports.annotator_rates(self._state)

    def oracles(self) -> dict[str, ErrorRates]:
        """Report how often each oracle errs."""
        return reports.oracle_rates(self._state)

    @property
    def done(self) -> bool:
        """Whether there is a reason to stop. This is advice: `ask` goes on while it can."""
        return self.stop_reason is not None

    @property
    def stop_reason(self) -> str | None:
        """Why to stop, such as "target", "budget", "patience" or "exhausted"; otherwise `None`."""
        return reports.stop_reason(self._state)

    @property
    def settings(self) -> Settings:
        """The settings in force, the seed included."""
        return self._state.settings

    @property
    def spent(self) -> Decimal:
        """The exact cost of the answers so far."""
        return from_units(sum(self._state.spending.spent))

    @property
    def spent_by_oracle(self) -> dict[str, Decimal]:
        """The same, for each oracle."""
        spending = self._state.spending
        return dict(zip(spending.names, map(from_units, spending.spent), strict=True))

    @property
    def timings(self) -> dict[str, float]:
        """The seconds spent so far in each phase of a round: "fold", "cluster" and "select"."""
        return dict(self._state.stopwatch.seconds)

    def set_out(self, queries: Iterable[Query]) -> None:
        """For a caller with its own queue: let exactly these queries be out."""
        self._state.selector.set_out(queries)

    def checkpoint(self) -> dict[str, int]:
        """Return the counters that `resume` takes as keywords."""
        loop, rounds = self._state.fitted(), self._state.selector.rounds
        counters = {
            "next_cluster_id": loop.ids.next_id,
            "rounds": rounds,
            "quiet_answers": loop.quiet_answers,
        }
        return counters | {"digest": self._state.digest(), "memory": loop.memory()}

    def resume(
        self,
        clusters: Mapping[str, int] | ArrayLike,
        *,
        next_cluster_id: int = 0,
        rounds: int = 0,
        quiet_answers: int = 0,
        digest: int | None = None,
        memory: int = 0,
    ) -> None:
        """Go on from the `clusters()` or `labels()` of an earlier run, after telling its answers again."""
        state = self._state
        ids = ClusterIds(
            state.item_index.cluster_ids(clusters), check_count(next_cluster_id, "next_cluster_id")
        )
        rounds, quiet_answers = check_count(rounds, "rounds"), check_count(quiet_answers, "quiet_answers")
        state.recorder.fold()
        state.selector.rounds = rounds
        state.loop.resume(
            ids, quiet_answers, check_count(memory, "memory"), unchanged=digest == state.digest()
        )
