"""The errors that samewise raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class SamewiseError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(SamewiseError, ValueError):
    """Input that cannot be used. `field` says where the fault is, such as `items[3].id`."""

    def __init__(self, reason: str, field: str | None = None) -> None:
        super().__init__(reason, field)
        self.reason = reason
        self.field = field

    def __str__(self) -> str:
        return f"{self.field}: {self.reason}" if self.field else self.reason


class UnknownItemError(InputError):
    """An id that is not among the items."""


class ContradictionError(InputError):
    """A correction that cannot hold along with what is already known."""


class NoFieldsError(InputError):
    """Something that needs a model of the fields was asked of a run that has none."""


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, and which known one is nearest."""
    nearest = get_close_matches(str(name).lower(), list(known), n=1, cutoff=0)
    return f"unknown {kind} {name!r}" + (f"; did you mean {nearest[0]!r}?" if nearest else "")
