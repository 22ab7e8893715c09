"""What the loop needs from a way of clustering and asking, and what it gives one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.openings import Openings

Progress = Callable[[str, float | None], None]
"""Is told the stage of a long preparation, and the share of it that is done if that is known."""


def no_progress(stage: str, share: float | None) -> None:
    """Tell nobody."""


@dataclass(frozen=True)
class Items:
    """What is known of the items before any answer. Ids are left out: they must never count."""

    count: int
    fields: Sequence[Mapping[str, object]] = ()
    """For each item, the fields that may inform a prior."""
    vectors: Floats | None = None
    """One row for each item."""
    sources: Ints | None = None
    """Items that share a source of 0 or more are known to differ; -1 says nothing."""
    progress: Progress = no_progress
    origins: Ints | None = None
    """Each item's source, numbered from 0, whether or not that holds duplicates."""
    field_names: Sequence[str] | None = None
    """If given, only these of the `fields` may be read. That spares a copy of a large table."""
    source_names: Sequence[str] = ()
    """What the `origins` stand for."""
    model: Mapping[str, Any] | None = None
    """A saved model of the fields, to start from."""
    on_field_fit: Callable[[Any], None] | None = None
    """Is handed each new `FieldFit`, if a prior is made from the fields."""


@dataclass(frozen=True)
class Options:
    """The settings that methods read, under the names that `Settings` explains."""

    prices: tuple[float, ...] = (1.0,)
    """Each oracle's price by index; infinite for one that has left the settings or reached its cap."""
    listed_prices: tuple[float, ...] = (1.0,)
    """The same whatever the cap. For an oracle that has left, what its answers cost on average."""
    target: float | None = 0.99
    tau: int | None = 5
    epsilon: float = 0.3
    beta: float = 1.0
    restarts: int = 3
    restart_share: float = 0.02
    exploration: str = "uniform"
    xi: float | None = None
    third_items: int | None = 2000


class Quality(NamedTuple):
    """How often an annotator or an oracle errs. Each rate is (low, estimate, high)."""

    missed: tuple[float, float, float]
    """The share of same pairs that it calls different."""
    invented: tuple[float, float, float]
    """The share of different pairs that it calls the same."""


class Scores(NamedTuple):
    """The expected ARI with its 90% range, and the precision and recall over pairs."""

    estimate: float
    low: float
    high: float
    precision: float
    recall: float


class Outlook(NamedTuple):
    """The answers still needed with their range, and the ARI that the next 100 are likely to add."""

    answers: int
    low: int
    high: int
    gain: float


@dataclass(frozen=True)
class Estimate:
    """What a method believes about its own result. One that believes nothing leaves the defaults."""

    scores: Scores | None = None
    outlook: Outlook | None = None
    stop_reason: str | None = None
    waiting_for: tuple[int, ...] = ()
    """If only some of the oracles can bring the target nearer, those."""
    annotators: Mapping[int, Quality] = field(default_factory=dict)
    oracles: Mapping[int, Quality] = field(default_factory=dict)


class Selection(NamedTuple):
    """Pairs to ask about, best first, and the oracle for each."""

    pairs: Ints
    oracles: Ints


class Method(Protocol):
    """Clusters the `Evidence` that it was built with, and chooses what to ask next.

    `fit` runs after every change of the evidence or the options; the rest speak of the last fit.
    """

    def fit(self, previous: Ints | None, options: Options, rng: np.random.Generator) -> Ints:
        """Return a cluster label for each item. `previous` is the clustering that users last saw."""

    def catch_up(self) -> bool:
        """Let the next fit do any work that was put off. Tell whether there is some."""

    def confidence(self, labels: Ints) -> Floats:
        """Say how sure each item's place in `labels` is, from 0 to 1."""

    def estimate(self) -> Estimate:
        """Judge the clustering and the sources of its answers."""

    def memory(self) -> int:
        """Pack what the answers alone would not bring back after a restart. 0 stands for nothing."""

    def recall(self, memory: int, labels: Ints | None) -> None:
        """Go on from a `memory()`. `labels` are the clusters of that time, if nothing has changed since."""

    def select(self, count: int, openings: Openings, rng: np.random.Generator) -> Selection:
        """Choose up to `count` pairs. The loop drops repeats and what `openings` does not allow."""


@runtime_checkable
class GrowingMethod(Protocol):
    """A method that can take a few more items without being built again."""

    def add(self, fields: Sequence[Mapping[str, object]], source_names: Sequence[str]) -> bool:
        """Append items, each with the name of its source. False means that it cannot, and is as it was."""
