"""Choosing what to queue, so that everyone who is present finds a pair that they may take."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from samewise import Query
from samewise.store.rounds import Snapshot, Verdict, Visitor
from worker.replica import Replica, pair_of


@dataclass(frozen=True)
class Selection:
    queries: list[Query] = field(default_factory=list)
    verdicts: dict[Visitor, Verdict] = field(default_factory=dict)
    stop_reason: str | None = None
    """Why there is nothing to ask. The store makes it final once the leases have ended."""


def group_for(replica: Replica, snapshot: Snapshot) -> int:
    """Say how large the queue's grids are to be. Until someone asks, the setting tells what to expect."""
    return snapshot.group if snapshot.present else replica.settings.grid


def select(replica: Replica, snapshot: Snapshot, size: int) -> Selection:
    """Choose about `size` pairs afresh, to replace the queue.

    Its head counts as out. Otherwise the round would ask again, by other pairs, what is leased meanwhile.
    """
    # With several oracles at work, the rate of leases does not say whose queue is drawn on.
    oracles = {visitor.oracle for visitor in snapshot.present} & replica.settings.oracles.keys()
    if imminent := [each for each in snapshot.imminent if oracles == {each[2]}]:
        selection = _select(replica, snapshot, size, [*imminent, *snapshot.out])
        # A guess must leave nobody idle, and end no project.
        if not (selection.verdicts or selection.stop_reason):
            return selection
    return _select(replica, snapshot, size, snapshot.out)


def _select(replica: Replica, snapshot: Snapshot, size: int, out: list[tuple[int, int, str]]) -> Selection:
    ids, run = replica.ids, replica.run
    run.set_out(Query(ids[a], ids[b], oracle) for a, b, oracle in out)
    if reason := run.stop_reason:
        return Selection(verdicts=dict.fromkeys(snapshot.present, "idle"), stop_reason=reason)
    return _Choice(replica, snapshot, size).make()


class _Choice:
    def __init__(self, replica: Replica, snapshot: Snapshot, size: int) -> None:
        self._replica = replica
        self._snapshot = snapshot
        self._size, self._group = size, group_for(replica, snapshot)
        # A cheap oracle that has done all it can stays idle, even while the dearer ones are away.
        useful = replica.run.status().waiting_for or replica.settings.oracles
        self._room = {name: snapshot.room(name) for name in useful}
        self._visitors = [visitor for visitor in snapshot.present if visitor.oracle in self._room]
        self._visitors_of = {
            name: [visitor for visitor in self._visitors if visitor.oracle == name] for name in self._room
        }
        self._queries: list[Query] = []
        self._of_oracle: defaultdict[str, list[Query]] = defaultdict(list)
        self._out_of_money: set[str] = set()

    def make(self) -> Selection:
        self._ask_for_those_present()
        verdicts = {each: verdict for each in self._snapshot.present if (verdict := self._verdict(each))}
        if wanted := [query for query in self._queries if self._is_wanted(query, verdicts)]:
            return Selection(wanted, verdicts)
        # Nobody here can go on. Whatever is left waits in the queue for someone else.
        self._ask(self._size, self._room)
        return Selection(self._queries, verdicts, self._stop_reason())

    def _ask_for_those_present(self) -> None:
        if len(self._visitors) == 1:
            self._ask_for(self._visitors[0], self._size)
        elif self._visitors:
            self._ask(self._size, {visitor.oracle for visitor in self._visitors})
            chosen = {query.oracle for query in self._queries}
            for visitor in self._visitors:
                if visitor.oracle in chosen and self._verdict(visitor):
                    share = self._size // len(self._visitors)
                    self._ask_for(visitor, max(share, self._snapshot.present[visitor], 1))

    def _ask_for(self, visitor: Visitor, count: int) -> None:
        self._ask(count, [visitor.oracle], visitor.annotator)

    def _ask(self, count: int, oracles: Iterable[str], annotator: str | None = None) -> None:
        run, skipped = (
            self._replica.run,
            () if annotator is None else self._replica.skipped.get(annotator, ()),
        )
        count = self._group * -(-count // self._group)
        while count and (solvent := sorted(set(oracles) - self._out_of_money)):
            chosen = run.ask(count, oracles=solvent, annotator=annotator, avoid=skipped, group=self._group)
            for query in chosen:
                if query.cost <= self._room[query.oracle]:
                    self._queries.append(query)
                    self._of_oracle[query.oracle].append(query)
                    count -= 1
                else:
                    run.release(query)
            # An oracle that can pay for none of its share leaves that to the others.
            if not (broke := {query.oracle for query in chosen} - {query.oracle for query in self._queries}):
                break
            self._out_of_money |= broke

    def _verdict(self, visitor: Visitor) -> Verdict | None:
        """Return None if the visitor has a pair among those chosen that is new to them."""
        verdict: Verdict = "idle"
        for query in self._of_oracle[visitor.oracle]:
            if not self._has_skipped(visitor, query):
                if not self._has_answered(visitor, query):
                    return None
                verdict = "repeat"
        return verdict

    def _is_wanted(self, query: Query, verdicts: dict[Visitor, Verdict]) -> bool:
        return any(
            not self._has_skipped(visitor, query)
            and (verdicts.get(visitor) == "repeat" or not self._has_answered(visitor, query))
            for visitor in self._visitors_of[query.oracle]
        )

    def _stop_reason(self) -> str | None:
        if not self._queries:
            return "budget" if self._out_of_money else self._replica.run.stop_reason or "exhausted"
        return "skipped" if all(map(self._was_skipped_by_all, self._queries)) else None

    def _was_skipped_by_all(self, query: Query) -> bool:
        visitors = self._visitors_of[query.oracle]
        return bool(visitors) and all(self._has_skipped(visitor, query) for visitor in visitors)

    def _has_skipped(self, visitor: Visitor, query: Query) -> bool:
        return pair_of(query.left, query.right) in self._replica.skipped.get(visitor.annotator, ())

    def _has_answered(self, visitor: Visitor, query: Query) -> bool:
        answered = self._replica.answered.get(visitor.annotator)
        return answered is not None and answered[pair_of(query.left, query.right)] > 0
