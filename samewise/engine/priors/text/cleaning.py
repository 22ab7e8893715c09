"""Cells as comparable text, and the columns that only number the rows."""

import math
import re
import unicodedata
from collections.abc import Sequence

# Longer cells are cut: their start says enough, and the cost of a comparison stays bounded.
_LONGEST = 2000
_MISSING = frozenset({"n a", "nan", "none", "null"})
# Accents of Latin, Greek and Cyrillic, and the optional vowels of Hebrew and Arabic. Other marks spell.
_OPTIONAL_MARKS = ((0x300, 0x36F), (0x591, 0x5C7), (0x64B, 0x65F), (0xFE00, 0xFE0F))
# Letters that Unicode does not decompose, and signs that do not part words.
_SPELLINGS = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
_SILENT = "'’`ـ"
_KATAKANA, _TO_HIRAGANA = range(0x30A1, 0x30F7), -0x60
_DIGITS, _HEX = re.compile(r"\d+"), re.compile(r"[0-9a-f ]{8,}")
_DECIMAL = re.compile(r"-?\d+[.,]\d+")
# Thousands separators are only certain before a different decimal mark.
_GROUPED = re.compile(r"-?\d{1,3}([.,'\s])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_NUMBER = re.compile(r"[$€£¥]?\s*(-?\d{1,15}(?:[.,]\d+)?)\s*[$€£¥%]?")
_TEMPLATES = 3


class _Folding(dict[int, str]):
    """A table for `str.translate` that works out each character when it first meets it."""

    def __missing__(self, point: int) -> str:
        plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", chr(point)).casefold())
        self[point] = "" if chr(point) in _SILENT else "".join(map(_folded, plain))
        return self[point]


def _folded(character: str) -> str:
    point, category = ord(character), unicodedata.category(character)
    if category == "Cf" or (category == "Mn" and any(low <= point <= high for low, high in _OPTIONAL_MARKS)):
        return ""
    if category == "Nd":
        return str(unicodedata.digit(character))
    if point in _KATAKANA:
        return chr(point + _TO_HIRAGANA)
    # Scripts without spaces: an ideograph or an emoji says about as much as a word.
    if category == "So" or unicodedata.name(character, "").startswith("CJK"):
        return f" {character} "
    return _SPELLINGS.get(character, character) if category[0] in "LMN" else " "


_FOLDING = _Folding()


def _ungrouped(text: str) -> str:
    found = _GROUPED.fullmatch(text)
    return text.replace(found[1], "") if found else text


def cleaned(cell: object) -> str:
    """Reduce a cell to lower-case words without accents or punctuation. A missing one is empty."""
    if cell is None:
        return ""
    text = _ungrouped(str(cell)[:_LONGEST].strip())
    if _DECIMAL.fullmatch(text):
        text = text.rstrip("0")
    text = " ".join(text.translate(_FOLDING).split())
    return "" if text in _MISSING else text


def number_in(cell: object) -> float:
    """Read a cell as a quantity, or return NaN."""
    found = _NUMBER.fullmatch(_ungrouped(str(cell).strip()))
    return float(found[1].replace(",", ".")) if found else math.nan


def is_key(texts: Sequence[str]) -> bool:
    """Tell whether a column's cleaned cells are ids: all different, and a pattern around digits or hex."""
    filled = [text for text in texts if text]
    if len(set(filled)) < len(filled) or 2 * len(filled) <= len(texts):
        return False
    templates = {_DIGITS.sub("0", text) for text in filled}
    return len(templates) <= min(_TEMPLATES, len(filled) // 2) or all(map(_HEX.fullmatch, filled))
