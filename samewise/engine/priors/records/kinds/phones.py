"""Phone numbers, as their digits without a country code or a trunk prefix."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import phonenumbers

from samewise.engine.priors.records.kinds.reading import Reading, mostly, remarks_in

_PHONE = re.compile(r"(\+?[\d\s()./-]{7,24}?)\s*(?:(?:x|ext\.?|#)\s*\d+)?", re.IGNORECASE)
# A plain or decimal number is a quantity, unless it starts with a zero or has a phone number's length.
_QUANTITY = re.compile(r"-?[1-9]\d{0,7}|-?\d+\.\d+")
_DIGITS = range(7, 16)


def read_phones(cells: Sequence[str]) -> Reading | None:
    """Read a column of phone numbers. National ones are from the country that the others name most."""
    if not mostly(cells, _number_in):
        return None
    written = {cell: number for cell in cells if (number := _number_in(cell))}
    countries = Counter(
        parsed.country_code for number in written.values() if number[0] == "+" and (parsed := _parsed(number))
    )
    region = phonenumbers.region_code_for_country_code(
        max(countries, key=countries.__getitem__, default=0) or 0
    )
    spell = partial(_spell, region if countries else None)
    bare = mostly(cells, lambda cell: cell.isdecimal() and cell[0] != "0")
    return Reading({cell: spell(cell) for cell in cells}, atomic=True, unlike_ids=not bare, spell=spell)


def _spell(region: str | None, cell: str) -> str:
    number = _number_in(cell)
    return _national(number, region) if number else remarks_in([cell]).get(cell, cell)


def _number_in(cell: str) -> str | None:
    found = _PHONE.fullmatch(cell)
    if not found or _QUANTITY.fullmatch(cell):
        return None
    digits = "".join(filter(str.isdigit, found[1]))
    return "+" * cell.startswith("+") + digits if len(digits) in _DIGITS else None


def _national(number: str, region: str | None) -> str:
    parsed = _parsed(number, region) if region else None
    return str(parsed.national_number if parsed else number).lstrip("+0")


def _parsed(number: str, region: str | None = None) -> phonenumbers.PhoneNumber | None:
    with suppress(phonenumbers.NumberParseException):
        return phonenumbers.parse(number, region)
    return None
