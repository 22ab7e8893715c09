"""Text as words and trigrams, without case, accents or punctuation."""

import re
import unicodedata

# In scripts without spaces, each character counts as a word.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W\d_{_UNSPACED}]+|[1-9]\d*|0(?!\d)")
_PHONE = re.compile(r"(?!\d+\.\d+$)\+?[\d ()./-]{9,24}")
_PHONE_DIGITS = 9


def plain(cell: str) -> str:
    """A phone number is its last digits, however it is spaced and whatever its prefix."""
    digits = digits_of(cell) if _PHONE.fullmatch(cell) else ""
    return digits[-_PHONE_DIGITS:] if len(digits) >= _PHONE_DIGITS else cell


def digits_of(text: str) -> str:
    return "".join(filter(str.isdigit, text))


def words_of(text: str) -> list[str]:
    """Letters and digits part, and numbers lose their leading zeros, so that 03/7 is like 3.07."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return _WORD.findall(text.casefold())


def trigrams_of(text: str) -> frozenset[str]:
    padded = [f" {word} " for word in words_of(text)]
    return frozenset(word[at : at + 3] for word in padded for at in range(len(word) - 2))
