"""Cells as comparable text, and the columns that only number the rows."""

import html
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
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₽₩]|(?i:usd|eur|gbp|chf|jpy|cad|aud|inr|kr))"
_PRICED = re.compile(rf"{_CURRENCY}\s*(.*)|(.*?)\s*(?:{_CURRENCY}|%)")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,'\s])\d{3}(?:\1\d{3})*")
_NUMBER = re.compile(r"-?\d{1,15}(?:[.,]\d+)?")
_ENTITY = re.compile(r"&#?\w{1,8};")
_TEMPLATES, _SPARSEST_RUN = 3, 100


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


def as_text(cell: object) -> str:
    """Give the part of a cell that counts, with the entities of scraped pages decoded."""
    text = "" if cell is None else str(cell)[:_LONGEST].strip()
    return _ENTITY.sub(lambda found: html.unescape(found[0]), text) if "&" in text else text


def cleaned(cell: object) -> str:
    """Reduce a cell to lower-case words without accents or punctuation. A missing one is empty."""
    text = _ungrouped(as_text(cell))
    if _DECIMAL.fullmatch(text):
        text = text.rstrip("0")
    text = " ".join(text.translate(_FOLDING).split())
    return "" if text in _MISSING else text


def number_in(cell: object) -> float:
    """Read a cell as a quantity, or return NaN."""
    text = as_text(cell)
    if priced := _PRICED.fullmatch(text):
        text = priced[1] or priced[2] or ""
        # Money has no three decimals.
        if grouped := _THOUSANDS.fullmatch(text):
            text = text.replace(grouped[1], "")
    text = _ungrouped(text)
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan


def is_key(texts: Sequence[str], unlike_ids: bool = False) -> bool:
    """Tell whether a column's cleaned cells are ids: all different, and a pattern around digits or hex.

    Cells that are `unlike_ids`, as dates and phone numbers are, are ids only if they are running numbers.
    """
    filled = [text for text in texts if text]
    if len(set(filled)) < len(filled) or 2 * len(filled) <= len(texts):
        return False
    if unlike_ids:
        numbers = [int(text) for text in filled if text.isdecimal()]
        return len(numbers) == len(filled) and max(numbers) - min(numbers) < _SPARSEST_RUN * len(numbers)
    templates = {_DIGITS.sub("0", text) for text in filled}
    return len(templates) <= min(_TEMPLATES, len(filled) // 2) or all(map(_HEX.fullmatch, filled))
