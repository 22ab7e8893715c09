"""Checks of items and answer values, shared by the library, the service and the file readers."""

import math
import reprlib
from collections.abc import Container, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from samewise.engine.registry import MAX_GROUP
from samewise.errors import InputError
from samewise.run.money import MAX_PRICE

Scalar = str | int | float | bool | None
Item = dict[str, Scalar]


def check_items(items: Iterable[object], *, taken: Container[str] = ()) -> list[Item]:
    """Return the items as flat dicts. Each id must be new, also to the ids that are `taken`."""
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"must be a list of ids or of dicts, not a {type(items).__name__}", "items")
    checked: list[Item] = []
    seen: set[str] = set()
    for index, given in enumerate(items):
        where = f"items[{index}]"
        fields = given if isinstance(given, Mapping) else {"id": given}
        item_id = _check_id(fields.get("id"), f"{where}.id")
        if item_id in seen or item_id in taken:
            raise InputError(f"the id {reprlib.repr(item_id)} is repeated", f"{where}.id")
        seen.add(item_id)
        checked.append({_check_name(name, where): _scalar(fields[name], where, name) for name in fields})
    return checked


def check_value(value: Any, field: str = "value") -> float:
    """Return an answer's value as a float from -1 to 1."""
    if type(value) is float and -1 <= value <= 1:
        return value
    # False would pass for 0, "cannot tell", where its author meant "different".
    if not _is_between(value, -1, 1):
        raise InputError(
            f"must be a number from -1 (different) to 1 (same), not {reprlib.repr(value)}", field
        )
    return float(value)


def check_count(count: object, field: str) -> int:
    """Return a whole number that is 0 or more."""
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
        raise InputError(f"must be a whole number, 0 or more, not {reprlib.repr(count)}", field)
    return int(count)


def check_group(group: object) -> int:
    """Return how many queries in a row may share an item."""
    if isinstance(group, bool) or not isinstance(group, Integral) or not 1 <= int(group) <= MAX_GROUP:
        raise InputError(f"must be a whole number from 1 to {MAX_GROUP}, not {reprlib.repr(group)}", "group")
    return int(group)


def check_cost(cost: Any, field: str = "cost") -> Decimal | float:
    """Return what one answer may cost."""
    if not _is_between(cost, 0, MAX_PRICE):
        raise InputError(f"must be a number from 0 to {MAX_PRICE}, not {reprlib.repr(cost)}", field)
    return cost if isinstance(cost, Decimal) else float(cost)


def _is_between(number: Any, least: int, most: int) -> bool:
    is_number = number.is_finite() if isinstance(number, Decimal) else isinstance(number, Real)
    return is_number and not isinstance(number, bool) and bool(least <= number <= most)


def _check_id(item_id: object, field: str) -> str:
    if item_id is None:
        raise InputError("is missing", field)
    if not isinstance(item_id, str) or not item_id:
        raise InputError(f"must be a string that is not empty, not {reprlib.repr(item_id)}", field)
    return item_id


def _check_name(name: object, where: str) -> str:
    if not isinstance(name, str) or not _is_unicode(name):
        raise InputError(f"a field's name must be text, not {reprlib.repr(name)}", where)
    return name


def _scalar(value: object, where: str, name: str) -> Scalar:
    if isinstance(value, str):
        if not _is_unicode(value):
            raise InputError("holds half of a surrogate pair, which is not valid text", f"{where}.{name}")
        return str(value)
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        # NaN is how tables spell a missing value, and JSON can hold neither it nor infinity.
        return float(value) if math.isfinite(value) else None
    raise InputError(
        f"must be text, a number, true, false or null, not a {type(value).__name__}", f"{where}.{name}"
    )


def _is_unicode(text: str) -> bool:
    try:
        text.encode()
    except UnicodeEncodeError:
        return False
    return True
