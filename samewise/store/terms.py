"""The settings that the scripts act on, in the form that lua/lib/terms.lua takes."""

import math
from decimal import Decimal

from samewise.run.money import MAX_PRICE, to_units
from samewise.run.settings import Settings
from samewise.store.connection import encode
from samewise.store.errors import InvalidInput
from samewise.store.fields import UNLIMITED


def terms_of(settings: Settings) -> dict[str, object]:
    oracles = settings.oracles.items()
    return {
        "settings": encode(settings.to_json()).decode(),
        "duration": milliseconds(settings.lease_seconds),
        "oracle": settings.default_oracle,
        "limits": {"": _limit(settings.budget)}
        | {f":{name}": _limit(oracle.cap) for name, oracle in oracles},
        "costs": {name: cost_units(oracle.cost, f"settings.oracles.{name}.cost") for name, oracle in oracles},
    }


def cost_units(cost: Decimal | float, field: str) -> str:
    """Return the cost of one answer as a script takes it: as digits, since cjson rounds long numbers."""
    if not (math.isfinite(cost) and 0 <= cost <= MAX_PRICE):
        raise InvalidInput(f"must be from 0 to {MAX_PRICE:,}", field)
    return str(to_units(cost))


def milliseconds(seconds: float) -> int:
    return math.ceil(seconds * 1000)


def _limit(amount: Decimal | None) -> str:
    return str(UNLIMITED if amount is None else to_units(amount))
