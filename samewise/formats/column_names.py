"""Signs that a row holds column names, or that it does not."""

import re
from collections.abc import Collection, Sequence

from samewise.formats.table import Cell, header_key, number_of, text_of

_NAME = re.compile(r"[^\W\d][\w .#/()%-]{0,39}")
_VALUE = re.compile(r"[\w.+-]++@[\w-]++\.|https?://|\d{1,4}([-/.])\d\d?\1\d{1,4}")
_TITLE = re.compile(r"\A#|: |\b\d{4}\b")
_MOST_WORDS = 4
USUAL_NAMES = frozenset(
    {"name", "firstname", "lastname", "fullname", "surname", "title", "text", "description", "address"}
    | {"street", "city", "country", "email", "phone", "company", "author", "category", "brand", "product"}
    | {"url", "image", "source"}
)


def filled_texts(row: Sequence[Cell]) -> list[str]:
    return [text for cell in row if (text := text_of(cell).strip())]


def known_count(row: Sequence[Cell], known: Collection[str]) -> int:
    """How many of these header keys a row holds."""
    return len({key for cell in row if (key := header_key(text_of(cell))) in known})


def could_be_names(row: Sequence[Cell]) -> bool:
    return all(_NAME.fullmatch(text) and len(text.split()) <= _MOST_WORDS for text in filled_texts(row))


def is_evident_header(row: Sequence[Cell], below: Sequence[Sequence[Cell]]) -> bool:
    """Whether a row holds a usual column name, or a cell unlike all those below it."""
    if not could_be_names(row):
        return False
    columns = (filled_texts([other[at] for other in below if at < len(other)]) for at in range(len(row)))
    return known_count(row, USUAL_NAMES) > 0 or any(
        len(cells) > 1 and _shape(text_of(name)) not in map(_shape, cells)
        for name, cells in zip(row, columns, strict=True)
    )


def looks_like_data(row: Sequence[Cell], below: Sequence[Sequence[Cell]] = ()) -> bool:
    """Whether a row holds a number, a date or an address, or a value that its column repeats."""
    if known_count(row, USUAL_NAMES):
        return False
    texts = filled_texts(row)
    numbers = [number for text in texts if (number := number_of(text)) is not None]
    # Years count upwards, and so do pandas's default names.
    counting = len(numbers) > 1 and all(number == numbers[0] + at for at, number in enumerate(numbers))
    repeated = (
        cell and cell == lower
        for other in below
        if other != row
        for cell, lower in zip(row, other, strict=False)
    )
    return not counting and (bool(numbers) or any(map(_VALUE.match, texts)) or any(repeated))


def looks_like_title(row: Sequence[Cell]) -> bool:
    """A comment, a date, or several words on a line of their own."""
    texts = filled_texts(row)
    return any(map(_TITLE.search, texts)) or (len(texts) == 1 and " " in texts[0])


def _shape(text: str) -> tuple[bool, bool]:
    """Enough to see that "age" does not belong among 31 and 45, nor "town" among Oslo and Rome."""
    return any(map(str.isdigit, text)), text.islower()
