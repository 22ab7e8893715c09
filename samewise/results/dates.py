"""A column of dates as numbers, to tell which row is the newest."""

import re
import warnings
from collections.abc import Iterable
from datetime import UTC, datetime

from dateutil import parser

_MONTH_FIRST = re.compile(r"(0?[1-9]|1[0-2])([-/.]) ?(1[3-9]|2\d|3[01])\2")
_YEAR_FIRST = re.compile(r"\d{4}")
_UNIX_TIME = re.compile(r"(\d{9,10})(\d{3})?(\.\d+)?")
_SPREADSHEET_DAY = re.compile(r"\d{5}(\.\d+)?")
_SPREADSHEET_EPOCH, _DAY = datetime(1899, 12, 30, tzinfo=UTC).timestamp(), 86_400
# Two defaults show whether the parser made the year up.
_DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 1, 1))


def moments(cells: Iterable[str]) -> dict[str, float]:
    """Unix time for each cell that is a date. The day comes first, unless a date shows that it does not."""
    distinct = set(cells) - {""}
    day_first = not any(map(_MONTH_FIRST.match, distinct))
    return {cell: moment for cell in distinct if (moment := _moment(cell, day_first)) is not None}


def _moment(cell: str, day_first: bool) -> float | None:
    if found := _UNIX_TIME.fullmatch(cell):
        return float(f"{found[1]}.{found[2] or 0}")
    if _SPREADSHEET_DAY.fullmatch(cell):
        return _SPREADSHEET_EPOCH + _DAY * float(cell)
    try:
        date = _parsed(cell, day_first and not _YEAR_FIRST.match(cell))
        return None if date is None else date.replace(tzinfo=date.tzinfo or UTC).timestamp()
    except (ValueError, ArithmeticError):
        return None


def _parsed(cell: str, day_first: bool) -> datetime | None:
    try:
        return datetime.fromisoformat(cell)  # Many times as quick as the parser.
    except ValueError:
        with warnings.catch_warnings(action="ignore"):  # About names of time zones, which count as UTC.
            one, other = (parser.parse(cell, default=day, dayfirst=day_first) for day in _DEFAULTS)
        return one if one == other else None
