"""How many pairs to queue, and how soon to run the next round.

The queue is in order of merit and every round replaces it. So it need only last until the next round has been
published, and how fresh a question is depends on how often rounds run.
"""

import math
import time

from samewise.run.settings import MAX_BATCH, Settings
from samewise.store.rounds import Snapshot

SMOOTHING = 0.3
ROUNDS_OF_SUPPLY = 4
"""A refill starts when half the queue is gone, so the other half lasts for two rounds."""
SHORTEST_QUEUE = 32
ANSWERS_A_QUEUED_PAIR = 5
"""A model of the fields changes much at first, so a fast oracle had better wait for fresh questions."""
ITEMS_A_QUEUED_PAIR = 4
"""From ids alone, such batches cost `bayes` 6% more answers than small ones, and one pair an item 30%."""
SLOW_TO_LOAD, BRIDGED_LEASES_A_SECOND, RESTART_SECONDS = 30_000, (1, 5), 20
"""With so many items, the queue also lasts while a new worker starts and loads them, at a pace in this range.

The least is for annotators who arrive only then.
"""
ANSWERS_A_REFIT = 20
WAKE_SECONDS = 0.005
SETTLE_SECONDS = 0.05
MOST_SETTLE_SECONDS = 2.0
# While answers come unasked and nobody leases, a fresher queue helps no one, and rounds can be rare.
IMPORT_BATCH = 100_000
IMPORT_REST = 5


class Pace:
    def __init__(self) -> None:
        self._leases_a_second = 0.0
        self._round_seconds = 0.0
        self._queue_in_use = True
        self._last: tuple[float, int] | None = None
        self._refitted: tuple[float, int] | None = None

    def queue_size(
        self, snapshot: Snapshot, settings: Settings, learnt_from: int | None = None, load_seconds: float = 0
    ) -> int:
        """`learnt_from` counts the answers that a model of the fields has had, if there is one."""
        self._measure_demand(snapshot)
        if settings.batch_size:
            return settings.batch_size
        items = snapshot.fields.number("items")
        usual = settings.batch_for(items)
        if snapshot.fields.number("leases_granted"):
            # Slow annotators start a round with every answer, and most of a long queue would be thrown away.
            usual = min(usual, max(SHORTEST_QUEUE, math.ceil(self._leases_a_second)))
        needed = ROUNDS_OF_SUPPLY * self._leases_a_second * (self._round_seconds + WAKE_SECONDS)
        solvent = {oracle for oracle in settings.oracles if snapshot.room(oracle)}
        unmet = sum(count for visitor, count in snapshot.present.items() if visitor.oracle in solvent)
        ahead = max(usual, math.ceil(needed))
        if settings.strategy == "bayes":
            ahead = min(ahead, max(SHORTEST_QUEUE, items // ITEMS_A_QUEUED_PAIR))
        if learnt_from is not None:
            ahead = min(ahead, max(SHORTEST_QUEUE, learnt_from // ANSWERS_A_QUEUED_PAIR))
        if items >= SLOW_TO_LOAD:
            least, most = BRIDGED_LEASES_A_SECOND
            bridged = min(max(self._leases_a_second, least), most) * (RESTART_SECONDS + load_seconds)
            ahead = max(ahead, math.ceil(bridged))
        return min(unmet + ahead, MAX_BATCH)

    def has_time_to_refit(self, answers: int, load_seconds: float) -> bool:
        """Tell whether a large project gets a full fit early, since its annotators are slow enough.

        One takes about a tenth of the time to load, so this adds no more than that share of work.
        """
        now = time.monotonic()
        then, before = self._refitted = self._refitted or (now, answers)
        if now - then < load_seconds or answers - before < ANSWERS_A_REFIT:
            return False
        self._refitted = now, answers
        return True

    def note_round(self, seconds: float) -> None:
        self._round_seconds += SMOOTHING * (seconds - self._round_seconds)

    @property
    def leases_a_round(self) -> int:
        return round(self._leases_a_second * self._round_seconds)

    def fold_every(self, settings: Settings, items: int) -> int:
        """Return how many new answers start a round at once."""
        return settings.batch_for(items) if self._queue_in_use else IMPORT_BATCH

    @property
    def settle_seconds(self) -> float:
        """How long fewer answers wait for others. A trickle then keeps the worker at most half busy."""
        rest = self._round_seconds * (1 if self._queue_in_use else IMPORT_REST)
        return min(max(rest, SETTLE_SECONDS), MOST_SETTLE_SECONDS)

    def _measure_demand(self, snapshot: Snapshot) -> None:
        now, leases = time.monotonic(), snapshot.fields.number("leases_granted")
        self._queue_in_use = self._last is None or leases > self._last[1]
        if self._last:
            rate = (leases - self._last[1]) / max(now - self._last[0], WAKE_SECONDS)
            self._leases_a_second += SMOOTHING * (rate - self._leases_a_second)
        self._last = now, leases
