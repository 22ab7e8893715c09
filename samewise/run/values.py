"""The plain records that go in and out of `ActiveClustering`."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

DEFAULT_ORACLE = "default"


class Query(NamedTuple):
    """A pair that was handed out, the oracle that should answer it, and what the answer will cost."""

    left: str
    right: str
    oracle: str = DEFAULT_ORACLE
    cost: Decimal = Decimal(1)


class Answer(NamedTuple):
    """One judgement of a pair, from -1 (surely different) to 1 (surely the same)."""

    left: str
    right: str
    value: float
    annotator: str | None = None
    oracle: str | None = None
    cost: Decimal | float | None = None
    """What the answer really cost, if not the listed price."""


class ErrorRates(NamedTuple):
    """How often an annotator or an oracle errs. Each rate is (low, estimate, high)."""

    answers: int
    missed: tuple[float, float, float]
    """The share of same pairs that it calls different."""
    invented: tuple[float, float, float]
    """The share of different pairs that it calls the same."""


class Accuracy(NamedTuple):
    """How good the clusters probably are. Each figure is from 0 to 1."""

    estimate: float
    """The expected agreement with the truth, as an adjusted Rand index."""
    low: float
    high: float
    """With `low`, its 90% range."""
    precision: float
    """The share of the joined pairs that are the same."""
    recall: float
    """The share of the same pairs that are joined."""


class Forecast(NamedTuple):
    """How far it is to the stop."""

    answers: int
    low: int
    high: int
    """With `low`, the range of the answers that are still needed."""
    gain: float
    """What the next 100 answers are likely to add to the accuracy."""


class Status(NamedTuple):
    """Where a run stands. The estimates are `None` under a strategy that makes none."""

    items: int
    answers: int
    clusters: int
    round: int
    spent: Decimal
    disagreement: float
    """The total weight of the evidence that the clusters go against."""
    stop_reason: str | None
    estimated_accuracy: float | None
    answers_needed: int | None
    waiting_for: tuple[str, ...] = ()
    """The dearer oracles, once the cheaper ones have done all that they can for the target."""


class Match(NamedTuple):
    """A cluster that a new record may belong to."""

    cluster: int
    probability: float


class FieldWeight(NamedTuple):
    """What one field adds to the log-odds that a pair is the same, or takes away."""

    field: str
    weight: float
    comparison: Literal["equal", "similar", "different", "missing"]


class Waterfall(NamedTuple):
    """The part of an `Explanation` that comes from the fields."""

    base: float | None = None
    fields: Sequence[FieldWeight] = ()
    context: float | None = None
    total: float | None = None
    probability: float | None = None


class Link(NamedTuple):
    """One step of the chain that joins two items."""

    left: str
    right: str
    by: Literal["answer", "correction", "fields"]
    annotators: list[str]
    """Who called the two the same, if the step is an answer."""
    probability: float | None
    """If the step rests on the fields."""


class Explanation(NamedTuple):
    """Why two items are together or apart. The numbers are `None` where no fields are compared."""

    left: str
    right: str
    together: bool
    base: float | None
    """The log-odds before any field is seen."""
    fields: Sequence[FieldWeight]
    context: float | None
    """What other items add, as rivals or common partners."""
    total: float | None
    """The sum of `base`, the fields' weights and `context`."""
    probability: float | None
    """That the two are the same, by the fields. The answers come on top."""
    answers: list[Answer]
    """Those in force on this very pair."""
    chain: list[Link]
    """From `left` to `right`, if they are together and nobody called them the same."""
    between: list[Answer]
    """If they are apart, the other answers between their clusters."""
