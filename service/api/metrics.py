"""Prometheus metrics: this process's requests, and the projects' totals as the store has them."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from aiohttp import web
from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric

from samewise.store import NewerFormat, Store, StoreUnavailable, Totals

Reading = Callable[[Totals], float | Decimal | None]

STATES = ("running", "paused", "done")
REQUEST_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)

COUNTERS: dict[str, tuple[str, Reading]] = {
    "answers": ("Answers accepted, undone ones included.", lambda t: t.answers_accepted),
    "answers_undone": ("Answers undone.", lambda t: t.answers_undone),
    "leases": ("Queries handed out.", lambda t: t.leases_granted),
    "leases_expired": ("Leases that ran out unanswered.", lambda t: t.leases_expired),
    "leases_skipped": ("Leases that their annotator skipped.", lambda t: t.leases_skipped),
    "rounds": ("Rounds published.", lambda t: t.status.round),
}


def _figure(group: str, name: str) -> Reading:
    return lambda t: (t.status.report.get(group) or {}).get(name)


GAUGES: dict[str, tuple[str, Reading]] = {
    "items": ("Items in the project.", lambda t: t.status.items),
    "clusters": ("Clusters in the published clustering.", lambda t: t.status.clusters),
    "answers_unfolded": ("Log entries that no round has taken in yet.", lambda t: t.answers_unfolded),
    "queue_depth": ("Queries waiting to be leased.", lambda t: t.status.queued),
    "leases_out": ("Leases held now.", lambda t: t.status.leased),
    "spent": ("Cost of the answers in force.", lambda t: t.status.spent),
    "reserved": ("Cost that the leases out reserve.", lambda t: t.status.reserved),
    "budget": ("The budget, where one is set.", lambda t: t.status.budget),
    "estimated_accuracy": (
        "The clustering's estimated agreement with the truth (ARI).",
        lambda t: t.status.report.get("estimated_accuracy"),
    ),
    "answers_needed": (
        "Estimated answers until the target.",
        lambda t: t.status.report.get("answers_needed"),
    ),
    "accuracy_low": ("The low end of the estimated accuracy's 90% range.", _figure("accuracy", "low")),
    "accuracy_high": ("The high end of the estimated accuracy's 90% range.", _figure("accuracy", "high")),
    "accuracy_precision": (
        "The estimated share of joined pairs that match.",
        _figure("accuracy", "precision"),
    ),
    "accuracy_recall": ("The estimated share of matches that are joined.", _figure("accuracy", "recall")),
    "round_failing": ("1 if the last round failed.", lambda t: int(bool(t.status.report.get("error")))),
    "disagreement": (
        "Weight of the evidence that the clustering goes against.",
        lambda t: t.status.report.get("disagreement"),
    ),
    "overruled": ("Answers that the clustering goes against.", lambda t: t.status.report.get("overruled")),
}


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        ProcessCollector(registry=self._registry)
        self._requests = Counter(
            "samewise_http_requests", "HTTP requests.", ["method", "route", "status"], registry=self._registry
        )
        self._seconds = Histogram(
            "samewise_http_request_seconds",
            "Time to reply, long polls included.",
            ["method", "route"],
            buckets=REQUEST_BUCKETS,
            registry=self._registry,
        )
        self._series: dict[tuple[str, str, int], tuple[Counter, Histogram]] = {}

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        key = (method, route, status)
        if key not in self._series:  # labels() costs more than the counting
            self._series[key] = (self._requests.labels(*key), self._seconds.labels(method, route))
        requests, durations = self._series[key]
        requests.inc()
        durations.observe(seconds)

    async def scrape(self, store: Store) -> bytes:
        snapshot = StoreSnapshot()
        # A server that stores nothing may still be read.
        with suppress(StoreUnavailable, NewerFormat):
            snapshot = StoreSnapshot(await store.totals.read(), await store.workers_alive())
            snapshot = replace(snapshot, full=(await store.check()).full, up=True)
        return generate_latest(self._registry) + await asyncio.to_thread(generate_latest, snapshot)


METRICS = web.AppKey("metrics", Metrics)


@dataclass(frozen=True)
class StoreSnapshot:
    """A collector of what the store held at one scrape; `workers` is None if it was away."""

    projects: Sequence[Totals] = ()
    workers: int | None = None
    up: bool = False
    full: bool = False

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily("samewise_store_up", "1 if this process can store an answer.", int(self.up))
        if self.up:
            yield GaugeMetricFamily("samewise_store_full", "1 if the store's memory is full.", int(self.full))
        if self.workers is None:
            return
        yield GaugeMetricFamily("samewise_workers", "Selector workers that are alive.", self.workers)
        yield from self._readings(CounterMetricFamily, COUNTERS)
        yield from self._readings(GaugeMetricFamily, GAUGES)
        yield from self._breakdowns()
        yield from self._histograms()

    def _readings(
        self, kind: type[CounterMetricFamily | GaugeMetricFamily], table: dict[str, tuple[str, Reading]]
    ) -> Iterator[Metric]:
        for name, (meaning, read) in table.items():
            family = kind(f"samewise_{name}", meaning, labels=["project"])
            for totals in self.projects:
                if (value := read(totals)) is not None:
                    family.add_metric([totals.status.id], float(value))
            yield family

    def _breakdowns(self) -> Iterator[Metric]:
        states = GaugeMetricFamily(
            "samewise_project_state", "1 for the state that the project is in.", labels=["project", "state"]
        )
        spend = GaugeMetricFamily(
            "samewise_oracle_spent", "Cost of an oracle's answers in force.", labels=["project", "oracle"]
        )
        caps = GaugeMetricFamily(
            "samewise_oracle_cap", "An oracle's spending cap, where one is set.", labels=["project", "oracle"]
        )
        for status in (totals.status for totals in self.projects):
            for state in STATES:
                states.add_metric([status.id, state], int(status.state == state))
            for oracle, spent in status.spent_by_oracle.items():
                spend.add_metric([status.id, oracle], float(spent))
                if (cap := status.cap_by_oracle.get(oracle)) is not None:
                    caps.add_metric([status.id, oracle], float(cap))
        yield from (states, spend, caps)

    def _histograms(self) -> Iterator[Metric]:
        answers = HistogramMetricFamily(
            "samewise_answer_seconds", "Time from a lease to its answer.", labels=["project"]
        )
        rounds = HistogramMetricFamily(
            "samewise_round_seconds", "Time of a round, by phase.", labels=["project", "phase"]
        )
        for totals in self.projects:
            answers.add_metric([totals.status.id], totals.answer_seconds.buckets, totals.answer_seconds.sum)
            for phase, seconds in totals.round_seconds.items():
                rounds.add_metric([totals.status.id, phase], seconds.buckets, seconds.sum)
        yield from (answers, rounds)
