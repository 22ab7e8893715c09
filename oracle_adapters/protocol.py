"""What an oracle adapter implements: one async method."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol

from samewise import SamewiseError

Item = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Query:
    """A pair handed to one annotator. Each item has an `"id"` and the user's other fields."""

    id: str
    left: Item
    right: Item
    annotator: str
    cost: Decimal = Decimal(1)
    """What is reserved for the answer, and charged unless the answer states its own cost."""
    images: Mapping[str, bytes] = field(default_factory=dict, repr=False, compare=False)
    """The uploaded images of "left" and "right", for an oracle that has a `wanted_image_field`."""


def is_image_address(value: object) -> bool:
    """Whether an item's image is a URL, and not the name of an upload."""
    return str(value).lower().startswith(("http://", "https://", "data:image/"))


@dataclass(frozen=True, slots=True)
class Answer:
    """A value from -1 (surely different) to 1 (surely the same), with its cost where that varies."""

    value: float
    cost: Decimal | float | None = None

    def __post_init__(self) -> None:
        # False would pass as 0, "cannot tell", where its author meant "different".
        if isinstance(self.value, bool) or not isinstance(self.value, Real) or not -1 <= self.value <= 1:
            raise OracleError(f"an answer must be a number from -1 to 1, not {self.value!r}")
        if self.cost is not None and not 0 <= float(self.cost) < math.inf:
            raise OracleError(f"an answer's cost must be 0 or more, not {self.cost!r}")


@dataclass(frozen=True, slots=True)
class Skip:
    """No answer for this pair, although trying had a cost."""

    cost: Decimal | float | None = None
    fault: str | None = field(default=None, compare=False)
    """Why no other pair would get an answer either. `run_oracle` stops with it, and the pair stays open."""


Reply = float | Answer | Skip | None


class Oracle(Protocol):
    """A source of answers. One that is also an async context manager is entered for the run."""

    async def answer(self, query: Query) -> Reply:
        """Say whether the two items are the same. None skips the pair, for this annotator, for good."""


class OracleError(SamewiseError):
    """The oracle cannot go on. The run stops with this message, and loses nothing."""


class OracleUnavailable(Exception):  # noqa: N818
    """The oracle cannot answer just now: its queries go back to the queue, and the runner backs off."""

    def __init__(self, reason: str, *, retry_after: float = 0.0) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class LeaveLease(Exception):  # noqa: N818
    """Leave the query leased: it is neither answered, renewed nor given back by this runner."""
