"""JSON and JSON Lines, and any other list of records, as a table."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from samewise.formats.decoding import split_lines
from samewise.formats.source import FileError
from samewise.formats.table import Table, cell_of, check_padding, distinct_names, listed

_LIST_NAMES = ("items", "answers", "data", "rows", "records")
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")


def _fraction(text: str) -> float | str:
    """A number stays text where a float would not give back what was typed, as with the id 1.10."""
    number = float(text)
    return number if repr(number) == text else text


def _whole_number(text: str) -> int | str:
    return int(text) if len(text) < 16 else text


_DECODER = json.JSONDecoder(parse_float=_fraction, parse_int=_whole_number)


def parse_json(name: str, text: str, first_line: int = 1) -> Any:
    try:
        value = _DECODER.decode(text)
        if _SURROGATE_ESCAPE.search(text):
            json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        place = f"line {first_line + error.lineno - 1}"
        raise FileError(name, f"is not valid JSON ({error.msg}, column {error.colno})", place) from None
    except RecursionError:
        raise FileError(name, "is nested too deeply") from None
    except UnicodeEncodeError:
        raise FileError(
            name, "holds half of a surrogate pair (\\ud800 to \\udfff), which is no text"
        ) from None
    return value


def read_json(name: str, text: str) -> Table:
    """One JSON document, or one a line: people give both kinds either suffix."""
    lines = [(number, line) for number, line in enumerate(split_lines(text), 1) if line.strip()]
    if not lines and not name.lower().endswith((".jsonl", ".ndjson")):
        raise FileError(name, "is empty")
    if not lines or (len(lines) > 1 and _is_json(lines[0][1])):
        records = [parse_json(name, line, number) for number, line in lines]
        return table_of_records(name, records, [number for number, _ in lines], "line")
    records = _records_in(name, parse_json(name, text))
    return table_of_records(name, records, range(1, len(records) + 1), "record")


def table_of_records(name: str, records: Sequence[object], positions: Sequence[int], unit: str) -> Table:
    flat = []
    for position, record in zip(positions, records, strict=True):
        if isinstance(record, dict):
            flat.append(flattened(record))
        elif isinstance(record, str | int | float):
            flat.append({"id": record})
        else:
            cause = 'is not an object such as {"id": "a", "name": "Ann"}'
            raise FileError(name, cause, f"{unit} {position}")
    keys = list({key: None for record in flat for key in record})
    check_padding(name, len(keys) * len(flat), sum(map(len, flat)))
    rows = [[cell_of(record.get(key)) for key in keys] for record in flat]
    return Table(name, distinct_names(keys), rows, positions, unit)


def _is_json(line: str) -> bool:
    try:
        _DECODER.decode(line)
    except (ValueError, RecursionError):
        return False
    return True


def _records_in(name: str, document: Any) -> list[Any]:
    """The document itself, the list that it wraps, or the records that it holds by id or by column."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document]
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    if {"columns", "data"} <= lists.keys() and all(isinstance(row, list) for row in lists["data"]):
        return [dict(zip(map(str, lists["columns"]), row, strict=False)) for row in lists["data"]]
    for key, value in lists.items():
        if key.lower() in _LIST_NAMES:
            return value
    if document and all(isinstance(value, dict) for value in document.values()):
        return _keyed_records(document)
    if not lists or ("id" in document and "id" not in lists):
        return [document]
    if len(lists) == 1:
        return next(iter(lists.values()))
    if len(lists) == len(document) and len(set(map(len, lists.values()))) == 1:
        return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    raise FileError(name, f"holds several lists ({listed(list(lists))}); call the one to read 'items'")


def _keyed_records(document: dict[str, dict[str, Any]]) -> list[dict[str, Any]]:
    """Records by id; or columns by row number, which is what pandas writes by default."""
    first = next(iter(document.values()))
    if (
        first
        and all(map(str.isdigit, first))
        and all(cells.keys() == first.keys() for cells in document.values())
    ):
        return [{column: cells[row] for column, cells in document.items()} for row in first]
    return [{"id": key, **record} for key, record in document.items()]


def flattened(record: Mapping[str, object], prefix: str = "", depth: int = 0) -> dict[str, object]:
    """{"address": {"city": "Oslo"}} becomes {"address.city": "Oslo"}."""
    flat: dict[str, object] = {}
    for key, value in record.items():
        if isinstance(value, dict) and value and depth < 8:
            flat.update(flattened(value, f"{prefix}{key}.", depth + 1))
        else:
            flat[prefix + key] = value
    return flat
