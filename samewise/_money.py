"""Exact money. Amounts are whole millionths, which Python, NumPy and Lua all add without drift."""

from decimal import ROUND_CEILING, Decimal
from typing import Annotated

from pydantic import AfterValidator, Field, PlainSerializer, WithJsonSchema

UNITS = 1_000_000
# In millionths this stays below 2**53, the last integer that Lua and JSON readers hold exactly.
MAX_AMOUNT = 10**9


def to_units(amount: Decimal | float) -> int:
    """Count the millionths in `amount`, rounding up so that no spend goes unrecorded."""
    return int(_scaled(amount).to_integral_value(ROUND_CEILING))


def from_units(units: int) -> Decimal:
    """Return the amount that `units` millionths make."""
    return Decimal(units) / UNITS


def plain(amount: Decimal) -> int | float:
    """Return the number that JSON prints with the digits of `amount`."""
    return int(amount) if amount == amount.to_integral_value() else float(amount)


def _scaled(amount: Decimal | float) -> Decimal:
    # Rounding drops the dust of float arithmetic: 0.1 + 0.2 means 0.3.
    return round(Decimal(str(amount)) * UNITS, 6)


def _in_whole_units(amount: Decimal) -> Decimal:
    units = to_units(amount)
    if units != _scaled(amount):
        raise ValueError("has more than 6 decimal places; state amounts in a smaller unit, such as cents")
    return from_units(units)


Money = Annotated[
    Decimal,
    Field(ge=0, le=MAX_AMOUNT, allow_inf_nan=False),
    AfterValidator(_in_whole_units),
    PlainSerializer(plain, when_used="json"),
    WithJsonSchema({"type": "number", "minimum": 0, "maximum": MAX_AMOUNT}),
]
