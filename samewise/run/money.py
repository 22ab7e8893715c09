"""Exact money. Amounts are whole billionths, which Python and Redis add without drift."""

from decimal import ROUND_CEILING, Context, Decimal
from numbers import Real
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, WithJsonSchema

UNITS = 10**9
# In billionths a total fits a 64-bit integer, and one answer's cost the 53 bits that Lua holds exactly.
MAX_AMOUNT = 10**9
MAX_PRICE = 10**6
# The digits that survive a JSON number. Rounding to them drops float dust: 0.1 + 0.2 means 0.3.
_FLOAT_DIGITS = Context(prec=15)
_EXACT = Context(prec=40)


def to_units(amount: Decimal | float) -> int:
    """Count the billionths in `amount`, rounding up so that no spend goes unrecorded."""
    exact = _FLOAT_DIGITS.create_decimal(amount) if isinstance(amount, float) else amount
    return int(_EXACT.multiply(exact, UNITS).to_integral_value(ROUND_CEILING))


def from_units(units: int) -> Decimal:
    """Return the amount that `units` billionths make."""
    return _EXACT.divide(units, UNITS)


def plain(amount: Decimal) -> int | float:
    """Return the number that JSON prints with the digits of `amount`."""
    return int(amount) if amount == amount.to_integral_value() else float(amount)


def _in_whole_units(amount: Decimal) -> Decimal:
    meant = _FLOAT_DIGITS.create_decimal(amount)
    rounded = from_units(to_units(meant))
    if rounded != meant:
        raise ValueError("has more than 9 decimal places; round it, or state amounts in a smaller unit")
    return rounded


def _from_numpy(amount: object) -> object:
    """NumPy's numbers print their shortest exact digits, but pydantic takes only Python's own."""
    return str(amount) if isinstance(amount, Real) and not isinstance(amount, int | float) else amount


_JSON_NUMBER = PlainSerializer(plain, when_used="json")
Money = Annotated[
    Decimal,
    Field(ge=0, le=MAX_AMOUNT, allow_inf_nan=False),
    BeforeValidator(_from_numpy),
    AfterValidator(_in_whole_units),
    _JSON_NUMBER,
    WithJsonSchema({"type": "number", "minimum": 0, "maximum": MAX_AMOUNT}),
]
Price = Annotated[
    Decimal,
    Field(ge=0, le=MAX_PRICE, allow_inf_nan=False),
    BeforeValidator(_from_numpy),
    AfterValidator(_in_whole_units),
    _JSON_NUMBER,
    WithJsonSchema({"type": "number", "minimum": 0, "maximum": MAX_PRICE}),
]
