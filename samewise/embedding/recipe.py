"""Which model suits some items, and which of their columns it should read. This needs no extra."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

from samewise.embedding import PRESETS
from samewise.formats.table import text_of

Items = Sequence[Mapping[str, object]]

_SAMPLE = 500
_CHARACTERS = 1000
_SENTENCE_WORDS, _PHRASE_WORDS = 5, 3
_LEAST_SHARE_OF_WORDS = 0.4
# Names, titles and addresses have mostly capitals and numbers.
_LEAST_PLAIN_SHARE = 0.6
# About a third of the words of English prose are among these, and next to none of other languages'.
_ENGLISH = re.compile(
    "the|and|of|to|for|with|from|that|this|it|my|your|you|is|are|be|been|have|has|not|can|how|what|why|at|by|or"
)
_LEAST_ENGLISH_SHARE = 0.08
_MOST_FOREIGN_LETTERS = 0.2
# Thai, Japanese and Chinese put no spaces between words, which have about two characters.
_WORD = re.compile(
    r"[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]{1,2}|[^\s\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]+"
)


class Recipe(NamedTuple):
    """How a project's vectors were made, so that items which are added get theirs in the same way."""

    model: str
    columns: tuple[str, ...] = ()
    """None are named for images."""


def sentence_columns(items: Items, fields: Sequence[str]) -> list[str]:
    """Those that carry much of what the items say. A citation's title or a rare remark does not."""
    cells = {name: _words_by_cell(items, name) for name in fields}
    words = {name: sum(map(len, cells[name])) for name in fields}
    least = _LEAST_SHARE_OF_WORDS * sum(words.values())
    return [name for name in fields if words[name] >= least and _holds_sentences(cells[name])]


def text_columns(items: Items, fields: Sequence[str]) -> list[str]:
    """Beside sentences, dates and codes would only blur the meaning. Without any, all words count."""
    cells = {name: _words_by_cell(items, name) for name in fields}
    worded = [name for name in fields if 2 * sum(map(_has_letters, cells[name])) > len(cells[name])]
    if sentence_columns(items, fields):
        return [name for name in worded if median(map(len, cells[name])) >= _PHRASE_WORDS]
    return worded


def text_model(items: Items, columns: Sequence[str]) -> str:
    """The English model is a fifth of the size, but of little use on other languages."""
    words = {name: [word for cell in _words_by_cell(items, name) for word in cell] for name in columns}
    letters = [letter for each in words.values() for letter in "".join(each) if letter.isalpha()]
    foreign = sum(not letter.isascii() and "LATIN" not in unicodedata.name(letter, "") for letter in letters)
    prose = [word.casefold() for name in sentence_columns(items, columns) for word in words[name]]
    english = sum(_ENGLISH.fullmatch(word) is not None for word in prose)
    fits = foreign <= _MOST_FOREIGN_LETTERS * len(letters) and english >= _LEAST_ENGLISH_SHARE * len(prose)
    return PRESETS["english" if fits else "multilingual"].repository


def texts_of(items: Items, columns: Sequence[str]) -> list[str]:
    return [", ".join(filter(None, (_text(item, name) for name in columns))) for item in items]


def _text(item: Mapping[str, object], name: str) -> str:
    cell = item.get(name)
    return text_of(cell).strip() if isinstance(cell, str | int | float) else ""


def _words_by_cell(items: Items, name: str) -> list[list[str]]:
    texts = (_text(item, name)[:_CHARACTERS] for item in items[:: len(items) // _SAMPLE + 1])
    return [_WORD.findall(text) for text in texts if text]


def _has_letters(words: list[str]) -> bool:
    return any(map(str.isalpha, "".join(words)))


def _holds_sentences(cells: list[list[str]]) -> bool:
    if not cells or median(map(len, cells)) < _SENTENCE_WORDS:
        return False
    later = [word for cell in cells for word in cell[1:]]
    plain = sum(word[:2].isalpha() and not word[0].isupper() for word in later)
    return plain >= _LEAST_PLAIN_SHARE * len(later)
