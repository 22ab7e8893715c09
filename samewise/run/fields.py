"""What the settings that name fields or items make of the items. Pure Python, for the service too."""

import math
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase

from samewise.errors import InputError, unknown
from samewise.run.money import MAX_PRICE
from samewise.run.settings import Settings

Items = Sequence[Mapping[str, object]]

ONE_FIELD_SETTINGS = ("image_field", "source_field", "start_field", "cost_field")
FIELD_SETTINGS = ("fields", "hidden_fields", *ONE_FIELD_SETTINGS)
PAIR_SETTINGS = ("gold", "start_pairs", "pair_costs")


def check_project(settings: Settings, items: Items, has_vectors: bool = False) -> None:
    """Raise an `InputError` unless the settings fit the items, which must be all of the project's."""
    ids, names = {item["id"] for item in items}, _field_names(items)
    for setting in PAIR_SETTINGS:
        pairs = getattr(settings, setting)
        for index, (left, right, _) in enumerate(pairs if isinstance(pairs, list) else ()):
            if strangers := {left, right} - ids:
                raise InputError(
                    f"no item has the id {reprlib.repr(min(strangers))}", f"settings.{setting}.{index}"
                )
    if not items:
        return
    if settings.model:
        settings.model.check_fit(names, settings.fields, settings.source_field)
    for setting, name in _named_fields(settings):
        if name not in names:
            raise InputError(unknown("field", name, names), f"settings.{setting}")
    for group in settings.same_columns or ():
        if len(apart := {*group} & {*names} - {"id", settings.source_field, *settings.hidden_fields}) > 1:
            cause = f"{min(apart)!r} and {max(apart)!r} are two fields of these items"
            raise InputError(
                f"{cause}; it applies while separate tables are brought together", "settings.same_columns"
            )
    _check_vectors(settings, items, has_vectors)
    table = settings.pair_costs if isinstance(settings.pair_costs, list) else []
    dearest = max([1, *(item_costs(settings, items) or ()), *(cost for *_, cost in table)])
    if dearest * float(max(oracle.cost for oracle in settings.oracles.values())) > MAX_PRICE:
        raise InputError(f"one answer would cost more than {MAX_PRICE}", "settings.oracles")


def fit_as_they_are(settings: Settings, some: Items, added: Items) -> bool:
    """Tell from `some` of a project's items that `check_project` cannot refuse the `added` ones."""
    reads_cells = settings.cost_field or settings.vector_fields
    return bool(some) and not reads_cells and {*_field_names(added)} <= {*_field_names(some)}


def check_takes_vectors(settings: Settings) -> None:
    """Vectors come before fields, so beside them a saved model would not be started from."""
    if settings.model:
        raise InputError(
            "a saved model goes by the items' fields, so it cannot be used with vectors. "
            "Leave out the vectors, or the model (--model none)",
            "settings.model",
        )


def duplicate_free_sources(settings: Settings, items: Items) -> dict[str, str]:
    """Map each item whose source holds no duplicates to that source."""
    field, free = settings.source_field, settings.duplicate_free
    if field is None or not free:
        return {}
    sources = {str(item["id"]): str(item[field]) for item in items if item.get(field) not in (None, "")}
    return {item: source for item, source in sources.items() if free is True or source in free}


def item_costs(settings: Settings, items: Items) -> list[float] | None:
    """Read `cost_field`: its numbers, or if it holds other text, the lengths."""
    if settings.cost_field is None:
        return None
    cells = [item.get(settings.cost_field) for item in items]
    if any(cell not in (None, "") and _number(cell) is None for cell in cells):
        return [0 if cell is None else len(str(cell)) for cell in cells]
    return [_number_at(items, index, settings.cost_field, least=0) for index in range(len(items))]


def field_vectors(settings: Settings, items: Items) -> list[list[float]]:
    """Read the fields that `vector_fields` matches as one row of numbers for each item."""
    names = _vector_names(settings, items)
    return [[_number_at(items, index, name) for name in names] for index in range(len(items))]


def prior_fields(settings: Settings, items: Items) -> list[str]:
    """List the fields that say what an item is: the chosen ones, or all that have no other job."""
    if settings.fields is not None:
        return [name for name in settings.fields if name != "id"]
    if settings.model:
        return settings.model.fields
    taken = {
        settings.image_field,
        settings.source_field,
        settings.start_field,
        *_vector_names(settings, items),
    }
    # Ids must never count, under whatever name: a folder of images repeats them as paths.
    return [
        name
        for name in _field_names(items)
        if name not in taken and any(item.get(name) != item["id"] for item in items)
    ]


def _field_names(items: Items) -> list[str]:
    return list(dict.fromkeys(name for item in items for name in item))


def _named_fields(settings: Settings) -> Iterator[tuple[str, str]]:
    for setting in FIELD_SETTINGS:
        named = getattr(settings, setting) or ()
        yield from ((setting, name) for name in ([named] if isinstance(named, str) else named))


def _vector_names(settings: Settings, items: Items) -> list[str]:
    names = [name for name in _field_names(items) if name != "id"] if settings.vector_fields else []
    chosen: list[str] = []
    for pattern in settings.vector_fields:
        matches = [name for name in names if name == pattern or fnmatchcase(name, pattern)]
        if items and not matches:
            raise InputError(unknown("field", pattern, names), "settings.vector_fields")
        chosen += matches
    return list(dict.fromkeys(chosen))


def _check_vectors(settings: Settings, items: Items, has_vectors: bool) -> None:
    if settings.vector_fields or has_vectors:
        check_takes_vectors(settings)
    if settings.vector_fields and has_vectors:
        raise InputError("the items already have vectors; give one or the other", "settings.vector_fields")
    if settings.vector_fields:
        field_vectors(settings, items)
    elif settings.start == "kmeans" and not has_vectors:
        raise InputError("k-means needs vectors; give them, or set vector_fields", "settings.start")


def _number_at(items: Items, index: int, name: str, least: float = -math.inf) -> float:
    number = _number(items[index].get(name))
    if number is None or number < least:
        wanted = "a number" + (f", {least} or more" if math.isfinite(least) else "")
        raise InputError(
            f"must be {wanted}, not {reprlib.repr(items[index].get(name))}", f"items[{index}].{name}"
        )
    return number


def _number(cell: object) -> float | None:
    try:
        number = float(cell) if isinstance(cell, str | int | float) else math.nan
    except (ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None
