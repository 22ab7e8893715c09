"""`ActiveClustering`: the ask-and-tell loop, for the library and the worker alike."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from samewise._catalog import Catalog
from samewise._checks import check_count
from samewise._desk import Desk
from samewise._intake import Intake
from samewise._ledger import Ledger
from samewise._methods import STRUCTURAL, build_method, options_of
from samewise._money import from_units
from samewise._records import Answer, Query, Status
from samewise._settings import Settings
from samewise.engine.arrays import Floats, Ints
from samewise.engine.cluster_ids import UNPLACED, ClusterIds
from samewise.engine.evidence import Evidence
from samewise.engine.loop import Loop, Stopwatch


class ActiveClustering:
    """Clusters items from answers to "are these two the same?", and chooses what to ask.

    `items` are string ids, or flat dicts with an "id". Every field of `Settings` is a keyword.
    The same seed and the same sequence of calls give the same questions and clusters.
    """

    def __init__(
        self,
        items: Iterable[str | Mapping[str, object]],
        *,
        vectors: ArrayLike | None = None,
        **settings: object,
    ) -> None:
        self._settings = Settings.parse(settings)
        self._catalog, self._ledger, self._evidence = Catalog(), Ledger(self._settings), Evidence()
        self._catalog.add(items, vectors)
        method = build_method(self._settings, self._catalog, self._evidence)
        self._loop = Loop(
            self._evidence, method, len(self._catalog), options_of(self._settings), self._settings.seed
        )
        self._intake = Intake(self._catalog, self._ledger, self._evidence)
        self._desk = Desk(self._catalog, self._ledger, self._loop, self._settings.tau)
        self._stopwatch = Stopwatch()
        self._round = 0

    def ask(
        self,
        n: int = 1,
        *,
        annotator: str | None = None,
        oracles: Iterable[str] | None = None,
        avoid: Iterable[tuple[str, str]] = (),
    ) -> list[Query]:
        """Run a round: return `n` distinct pairs, best first, or fewer if the budget and `tau` leave fewer.

        A pair is not handed out again until it is answered or released. With `annotator`, the
        pairs are new to them, unless no such pair is left. `oracles` are the ones that can be asked
        now, by default all. The pairs of ids in `avoid` are never returned.
        """
        count, avoided = check_count(n, "n"), self._catalog.pairs(avoid)
        names = [oracles] if isinstance(oracles, str) else oracles
        available = None if names is None else [self._ledger.oracle(name) for name in names]
        who = None if annotator is None else self._intake.annotator(annotator)
        self._catch_up()
        self._round += 1
        with self._stopwatch.timing("select"):
            return self._desk.hand_out(count, available, who, avoided)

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
        return self._intake.accept(self._intake.check(left, right, value, annotator, oracle, cost))

    def tell_many(self, answers: Iterable[Answer]) -> range:
        """Record all the answers, or none of them if one is at fault. Return their numbers."""
        with self._stopwatch.timing("fold"):
            return self._intake.accept_all(answers)

    def undo(self, number: int) -> None:
        """Withdraw an answer, which gives back its cost and its place under `tau`."""
        self._intake.undo(number)

    def release(self, query: Query) -> None:
        """Give back a query that will not be answered."""
        self._ledger.release(self._catalog.pair(query.left, query.right))

    def clusters(self) -> dict[str, int]:
        """Map each item's id to its cluster's id, which stays the same as far as the cluster does."""
        return dict(zip(self._catalog.ids, self.labels().tolist(), strict=True))

    def confidence(self) -> dict[str, float]:
        """Map each item's id to how sure its place is, from 0 to 1."""
        return dict(zip(self._catalog.ids, self.confidences().tolist(), strict=True))

    def labels(self) -> Ints:
        """Return `clusters()` as an array in the items' order."""
        self._catch_up()
        return self._loop.ids.of_item.copy()

    def confidences(self) -> Floats:
        """Return `confidence()` as an array in the items' order."""
        self._catch_up()
        return self._loop.method.confidence(self._loop.labels) if self._catalog else np.empty(0)

    @property
    def done(self) -> bool:
        """Whether there is a reason to stop. This is advice: `ask` goes on while it can."""
        return self.stop_reason is not None

    @property
    def stop_reason(self) -> str | None:
        """Why to stop: "too_few_items", "budget", "exhausted" or "patience"; otherwise `None`."""
        if len(self._catalog) < 2:
            return "too_few_items"
        self._catch_up()
        patience = self._settings.patience
        out_of_patience = patience is not None and self._loop.quiet_answers >= patience
        reason = self._loop.method.estimate().stop_reason or self._desk.why_empty()
        return reason or ("patience" if out_of_patience else None)

    @property
    def settings(self) -> Settings:
        """The settings in force, the seed included."""
        return self._settings

    @property
    def spent(self) -> Decimal:
        """The exact cost of the answers so far."""
        return from_units(sum(self._ledger.spent))

    @property
    def timings(self) -> dict[str, float]:
        """The seconds spent so far in each phase of a round: "fold", "cluster" and "select"."""
        return dict(self._stopwatch.seconds)

    def status(self) -> Status:
        """Sum up where the run stands."""
        self._catch_up()
        labels, estimate = self._loop.labels, self._loop.estimate()
        return Status(
            items=len(self._catalog),
            answers=int(self._evidence.answers.in_force.sum()),
            clusters=int(labels.max(initial=-1)) + 1,
            round=self._round,
            spent=self.spent,
            disagreement=self._evidence.disagreement(labels),
            stop_reason=self.stop_reason,
            estimated_accuracy=estimate.accuracy,
            answers_needed=estimate.answers_needed,
        )

    def configure(self, **changes: object) -> None:
        """Change settings. Answers and cluster ids are kept."""
        old, new = self._settings, self._settings.changed(changes)
        rebuild = any(getattr(old, name) != getattr(new, name) for name in STRUCTURAL)
        if rebuild or options_of(old) != options_of(new):
            method = build_method(new, self._catalog, self._evidence) if rebuild else self._loop.method
            self._loop.reset(method, len(self._catalog), options_of(new), new.seed)
        self._settings, self._desk.tau = new, new.tau
        self._ledger.configure(new)

    def set_out(self, leased: Iterable[Query], queued: Iterable[Query] = ()) -> None:
        """For a caller with its own queue: say which queries are out. Only the leased reserve budget."""
        self._desk.set_out(leased, queued)

    def useless(self, queries: Iterable[Query]) -> list[Query]:
        """For a caller with its own queue: pick the queries that are no longer worth asking."""
        self._catch_up()
        waiting = list(queries)
        return self._desk.useless(waiting) if waiting else []

    def checkpoint(self) -> dict[str, int]:
        """Return the counters that `resume` takes as keywords."""
        self._catch_up()
        loop = self._loop
        return {
            "next_cluster_id": loop.ids.next_id,
            "rounds": self._round,
            "quiet_answers": loop.quiet_answers,
        }

    def resume(
        self,
        clusters: Mapping[str, int] | ArrayLike,
        *,
        next_cluster_id: int = 0,
        rounds: int = 0,
        quiet_answers: int = 0,
    ) -> None:
        """Go on from the `clusters()` or `labels()` of an earlier run, after telling its answers again."""
        ids = np.full(len(self._catalog), UNPLACED)
        if isinstance(clusters, Mapping):
            ids[[self._catalog.index(item, "clusters") for item in clusters]] = list(clusters.values())
        else:
            ids[: np.size(clusters)] = clusters
        self._intake.fold()
        self._loop.resume(ClusterIds(ids, next_cluster_id), quiet_answers)
        self._round = rounds

    def _catch_up(self) -> None:
        with self._stopwatch.timing("fold"):
            self._intake.fold()
        with self._stopwatch.timing("cluster"):
            self._loop.fit()
