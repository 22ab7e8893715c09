"""Signs that a row holds column names, or that it does not."""

import re
from collections.abc import Collection, Sequence

from samewise.formats.table import Cell, header_key, number_of, text_of

_NAME = re.compile(r"[^\W\d][\w .#/()%-]{0,39}")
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


def looks_like_data(row: Sequence[Cell]) -> bool:
    """Names are not numbers, unless they count upwards as years and pandas's default names do."""
    numbers = [number for text in filled_texts(row) if (number := number_of(text)) is not None]
    counting = len(numbers) > 1 and all(number == numbers[0] + at for at, number in enumerate(numbers))
    return bool(numbers) and not counting and not known_count(row, USUAL_NAMES)


def _shape(text: str) -> tuple[bool, bool]:
    """Enough to see that "age" does not belong among 31 and 45, nor "town" among Oslo and Rome."""
    return any(map(str.isdigit, text)), text.islower()
