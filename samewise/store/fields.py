"""A project's hash, read into Python."""

from decimal import Decimal
from typing import Self

from samewise.run.money import from_units

UNLIMITED = 9 * 10**18
"""The limit of an account that has none. It keeps totals within Redis's 64-bit integers."""


class Fields(dict[str, str]):
    """A counter that was never raised is absent."""

    @classmethod
    def decode(cls, stored: dict[bytes, bytes]) -> Self:
        return cls({name.decode(): value.decode() for name, value in stored.items()})

    def limit(self, account: str = "") -> Decimal | None:
        units = self.number(f"limit{account}")
        return None if units == UNLIMITED else from_units(units)

    def number(self, name: str) -> int:
        return int(self.get(name, 0))

    @property
    def answers(self) -> int:
        return self.number("accepted") - self.number("undone")

    @property
    def oracles(self) -> list[str]:
        return sorted(name.removeprefix("cost:") for name in self if name.startswith("cost:"))
