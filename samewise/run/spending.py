"""What was spent and what is promised, by oracle, in whole units of money."""

import math
import sys
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.openings import PairCosts
from samewise.errors import InputError, unknown
from samewise.run.money import UNITS, to_units
from samewise.run.settings import Settings


class Spending:
    """Oracles by index, with their prices and spend, and the pairs that are out.

    An oracle keeps its index after it leaves the settings, because its answers stay.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self.spent: list[int] = []
        self.prices: dict[int, int] = {}
        """The price of each oracle that is in the settings."""
        self._indices: dict[str, int] = {}
        self._out: dict[int, tuple[int, int]] = {}  # pair: (oracle, reserved)

    def configure(self, settings: Settings, pair_costs: PairCosts | None) -> None:
        """Take the prices, the caps and the budget from `settings`."""
        listed = {self._index(name): oracle for name, oracle in settings.oracles.items()}
        self.prices = {index: to_units(oracle.cost) for index, oracle in listed.items()}
        self._caps = {index: _limit(oracle.cap) for index, oracle in listed.items()}
        self.pair_costs = pair_costs
        self._least_factor = 1 if pair_costs is None else pair_costs.least
        self._budget = _limit(settings.budget)
        self._default = self._indices[settings.default_oracle]

    def oracle(self, name: str | None, *, priced: bool = False) -> int:
        """Find an oracle. One that is not in the settings will do for an answer that is already `priced`."""
        if name is None:
            return self._default
        if isinstance(name, str) and (priced or self._indices.get(name) in self.prices):
            return self._index(name)
        raise InputError(unknown("oracle", name, [self.names[index] for index in self.prices]), "oracle")

    def oracle_asked(self, pair: int) -> int:
        """Find the oracle to credit with an answer that names none: the one asked, else the cheapest."""
        oracle = self._out[pair][0] if pair in self._out else self._default
        return oracle if oracle in self.prices else self._default

    def costs(self, pairs: Ints, oracles: Ints) -> list[int]:
        """Return the listed cost of asking each oracle about its pair."""
        prices = list(map(self.prices.__getitem__, oracles.tolist()))
        if self.pair_costs is None:
            return prices
        return list(map(_times, prices, self.pair_costs.of(pairs).tolist()))

    def cost(self, pair: int, oracle: int) -> int:
        """Return the listed cost of one answer."""
        if self.pair_costs is None:
            return self.prices[oracle]
        return self.costs(np.array([pair]), np.array([oracle]))[0]

    def price_list(self) -> tuple[float, ...]:
        """Price every oracle, at infinity if it has left the settings or spent up to its cap."""
        return tuple(
            self.prices[oracle] / UNITS
            if oracle in self.prices and self._fits(oracle, self._caps[oracle] - spent)
            else math.inf
            for oracle, spent in enumerate(self.spent)
        )

    def listed_prices(self, oracle_of_answer: Ints) -> tuple[float, ...]:
        """Price every oracle whatever its cap, and one that has left by what it was paid for an answer."""
        return tuple(
            (
                self.prices[oracle]
                if oracle in self.prices
                else spent / max(int((oracle_of_answer == oracle).sum()), 1)
            )
            / UNITS
            for oracle, spent in enumerate(self.spent)
        )

    def offers(self, oracles: Iterable[int] | None = None, *, with_reserved: bool = True) -> Floats:
        """Price the `oracles` (by default all) that can be paid once more; the rest are infinite."""
        total, rooms = self.room(with_reserved=with_reserved)
        offers = np.full(len(self.names), np.inf)
        for oracle in self.prices if oracles is None else oracles:
            if self._fits(oracle, min(total, rooms[oracle])):
                offers[oracle] = self.prices[oracle] / UNITS
        return offers

    def room(self, *, with_reserved: bool = True) -> tuple[float, dict[int, float]]:
        """Return what is left of the budget, and of each oracle's cap."""
        used = list(self.spent)
        for oracle, reserved in self._out.values() if with_reserved else ():
            used[oracle] += reserved
        return self._budget - sum(used), {oracle: cap - used[oracle] for oracle, cap in self._caps.items()}

    def is_spent(self) -> bool:
        """Tell whether the budget buys no further answer."""
        return not any(self._fits(oracle, self._budget - sum(self.spent)) for oracle in self.prices)

    def most_answers(self, offers: Floats) -> int:
        """Bound the answers that the rest of the budget buys at these `offers`."""
        total, price = self.room()[0], _times(self.prices[int(offers.argmin())], self._least_factor)
        return int(total) // price if price and math.isfinite(total) else sys.maxsize

    def reserve(self, pairs: Ints, oracles: Ints, costs: list[int]) -> list[int]:
        """Put out, in order, each pair that can still be paid for. Return their positions."""
        total, rooms = self.room()
        entries = zip(pairs.tolist(), zip(oracles.tolist(), costs, strict=True), strict=True)
        if sum(costs) <= min(total, *rooms.values()):
            self._out.update(entries)
            return list(range(len(costs)))
        taken = []
        for position, (pair, (oracle, cost)) in enumerate(entries):
            if cost <= min(total, rooms[oracle]):
                total -= cost
                rooms[oracle] -= cost
                self._out[pair] = (oracle, cost)
                taken.append(position)
        return taken

    def charge(self, pair: int, oracle: int, cost: int) -> None:
        """Pay for an answer, whose pair is then no longer out."""
        self._out.pop(pair, None)
        self.spent[oracle] += cost

    def release(self, pair: int) -> None:
        """Take back a pair, if it is out."""
        self._out.pop(pair, None)

    def replace_out(self, out: dict[int, tuple[int, int]]) -> None:
        """Let exactly these pairs be out, each with its oracle and the amount that it reserves."""
        self._out = out

    def pairs_out(self) -> Ints:
        """List the pairs that are out."""
        return np.fromiter(self._out, np.int64, len(self._out))

    def _fits(self, oracle: int, room: float) -> bool:
        return _times(self.prices[oracle], self._least_factor) <= room

    def _index(self, name: str) -> int:
        if name not in self._indices:
            self._indices[name] = len(self.names)
            self.names.append(name)
            self.spent.append(0)
        return self._indices[name]


def _times(price: int, factor: float) -> int:
    return price if factor == 1 else round(price * factor)


def _limit(amount: Decimal | None) -> float:
    return math.inf if amount is None else to_units(amount)
