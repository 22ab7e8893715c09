"""What the service asks of items, wherever they come from."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from service.api import limits
from service.api.problems import Problem


def check_items(items: Sequence[Mapping[str, Any]]) -> None:
    if len(items) > limits.ITEMS:
        raise Problem(422, f"Over the limit of {limits.ITEMS:,} items", field="items")
    for index, item in enumerate(items):
        if fault := _id_fault(item.get("id")):
            raise Problem(422, fault, field=f"items[{index}].id")
        check_fields(item, f"items[{index}]")


def check_fields(item: Mapping[str, Any], where: str) -> None:
    if len(item) > limits.ITEM_FIELDS:
        raise Problem(422, f"Over the limit of {limits.ITEM_FIELDS:,} fields", field=where)
    for name, value in item.items():
        if fault := _name_fault(name) or _value_fault(value):
            raise Problem(422, fault, field=f"{where}.{name[:100]}")


def _id_fault(item_id: object) -> str | None:
    if not isinstance(item_id, str) or not item_id:
        return "Every item needs an id, a string that is not empty"
    return _name_fault(item_id)


def _name_fault(name: str) -> str | None:
    if len(name) > limits.NAME_CHARACTERS:
        return f"Over the limit of {limits.NAME_CHARACTERS:,} characters for a name"
    return None


def _value_fault(value: object) -> str | None:
    if isinstance(value, str):
        if len(value) > limits.FIELD_CHARACTERS:
            return f"Over the limit of {limits.FIELD_CHARACTERS:,} characters for a field"
    elif isinstance(value, dict | list):
        return "Over the limit on nesting: a field holds a string, a number, true, false or null"
    elif isinstance(value, float) and not math.isfinite(value):
        return "A number must be finite"
    return None
