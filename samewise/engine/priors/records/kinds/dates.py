"""Dates in any usual spelling, as YYYYMMDD."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from functools import partial

from dateutil import parser

from samewise.engine.priors.records.kinds.reading import Reading, mostly, remarks_in

_TIME = r"(?:[T ]\d\d?:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})([-/.年])(\d\d?)[-/.月](\d\d?)日?{_TIME}")
_COMPACT = re.compile(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}")
_WORDED = re.compile(r"(?=.*[^\W\d]{3})(?=.*\d\D+\d).{8,40}")
_MONTHS = 12
# Two defaults show which parts of a worded date the parser made up.
_DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 3, 3))


def read_dates(cells: Sequence[str]) -> Reading | None:
    """Read a column of dates. Each separator has its own order of day and month, which its dates show."""
    if not mostly(cells, lambda cell: _unambiguous(cell) or _YEAR_LAST.fullmatch(cell)):
        return None
    spellings = {cell: date for cell in cells if (date := _unambiguous(cell))}
    known = set(spellings.values())
    centuries = _centuries(known)
    undecided = {cell: found for cell in cells if (found := _YEAR_LAST.fullmatch(cell))}
    for_day_first = Counter[str]()
    orders = {cell: _both_orders(found, centuries) for cell, found in undecided.items()}
    for cell, (day_first, month_first) in orders.items():
        for_day_first[undecided[cell][2]] += _support(day_first, known) - _support(month_first, known)
    spell = partial(_spell, centuries, for_day_first)
    spellings |= {cell: spell(cell) for cell in undecided}
    stamped = mostly(cells, lambda cell: ":" in cell or cell.isdecimal())
    return Reading(remarks_in(cells) | spellings, atomic=True, unlike_ids=not stamped, spell=spell)


def _spell(centuries: dict[str, str], for_day_first: Counter[str], cell: str) -> str:
    if found := _YEAR_LAST.fullmatch(cell):
        both = _both_orders(found, centuries)
        return max(both if for_day_first[found[2]] >= 0 else both[::-1], key=_is_possible)
    return _unambiguous(cell) or remarks_in([cell]).get(cell, cell)


def _unambiguous(cell: str) -> str | None:
    if found := _YEAR_FIRST.fullmatch(cell):
        return _spelt(found[1], found[3], found[4])
    if _COMPACT.fullmatch(cell):
        return cell
    if not _WORDED.fullmatch(cell):
        return None
    try:
        one, other = (parser.parse(cell, default=day, ignoretz=True).date() for day in _DEFAULTS)
    except (ValueError, ArithmeticError):
        return None
    return _spelt(one.year, one.month, one.day) if one == other else None


def _centuries(dates: set[str]) -> dict[str, str]:
    """Map each two-digit year to the century that it most often has where it is written out."""
    years = Counter(date[:4] for date in sorted(dates))
    return {year[2:]: year[:2] for year, _ in reversed(years.most_common())}


def _both_orders(found: re.Match[str], centuries: dict[str, str]) -> tuple[str, str]:
    first, _, second, year = found.groups()
    year = year if len(year) == 4 else centuries.get(year, "20") + year
    return _spelt(year, second, first), _spelt(year, first, second)


def _support(date: str, known: set[str]) -> int:
    return _is_possible(date) + (date in known)


def _is_possible(date: str) -> bool:
    return int(date[4:6]) <= _MONTHS


def _spelt(year: str | int, month: str | int, day: str | int) -> str:
    return f"{int(year):04}{int(month):02}{int(day):02}"
