"""JSON and JSON Lines, and any other list of records, as a table."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from samewise.formats.decoding import split_lines
from samewise.formats.source import FileError
from samewise.formats.table import Table, cell_of, distinct_names, listed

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
    if not lines:
        raise FileError(name, "is empty")
    if len(lines) > 1 and _is_json(lines[0][1]):
        records = [parse_json(name, line, number) for number, line in lines]
        return table_of_records(name, records, [number for number, _ in lines], "line")
    records = _records_in(name, parse_json(name, text))
    return table_of_records(name, records, range(1, len(records) + 1), "record")


def table_of_records(name: str, records: Sequence[object], positions: Sequence[int], unit: str) -> Table:
    flat = []
    for position, record in zip(positions, records, strict=True):
        if isinstance(record, dict):
            flat.append(_flattened(record))
        elif isinstance(record, str | int | float):
            flat.append({"id": record})
        else:
            cause = 'is not an object such as {"id": "a", "name": "Ann"}'
            raise FileError(name, cause, f"{unit} {position}")
    keys = list({key: None for record in flat for key in record})
    rows = [[cell_of(record.get(key)) for key in keys] for record in flat]
    return Table(name, distinct_names(keys), rows, positions, unit)


def _is_json(line: str) -> bool:
    try:
        _DECODER.decode(line)
    except (ValueError, RecursionError):
        return False
    return True


def _records_in(name: str, document: object) -> list[object]:
    """The document itself, the list that it wraps, or the values of an object keyed by id."""
    if isinstance(document, list):
        return document
    if not isinstance(document, dict):
        return [document]
    for key, value in document.items():
        if key.lower() in _LIST_NAMES and isinstance(value, list):
            return value
    if document and all(isinstance(value, dict) for value in document.values()):
        return [{"id": key, **value} for key, value in document.items()]
    lists = [key for key, value in document.items() if isinstance(value, list)]
    if not lists or "id" in document:
        return [document]
    if len(lists) == 1:
        return list(document[lists[0]])
    if len({len(value) for value in document.values() if isinstance(value, list)}) == 1 and len(lists) == len(
        document
    ):
        return [dict(zip(document, row, strict=True)) for row in zip(*document.values(), strict=True)]
    raise FileError(name, f"holds several lists ({listed(lists)}); name the one to read 'items' or 'answers'")


def _flattened(record: Mapping[str, object], prefix: str = "", depth: int = 0) -> dict[str, object]:
    """{"address": {"city": "Oslo"}} becomes {"address.city": "Oslo"}."""
    flat: dict[str, object] = {}
    for key, value in record.items():
        if isinstance(value, dict) and value and depth < 8:
            flat.update(_flattened(value, f"{prefix}{key}.", depth + 1))
        else:
            flat[prefix + key] = value
    return flat
