"""What an answer cell means: a number on one of two scales, or a word."""

from samewise.formats.source import ReadOptions
from samewise.formats.table import Table, header_key, number_of

SCALES = ("signed", "probability")
_TELLING_COUNT = 10  # Fewer graded answers may all be on the side of "same" by chance.
_SPELLINGS = {
    1.0: "same, yes, y, true, t, match, duplicate, equal, similar, ja, oui, sí, si, wahr, vrai",
    0.5: "probably same, probably the same, probably yes",
    0.0: "cannot tell, can't tell, can’t tell, unsure, not sure, unknown, don't know, maybe, ?",
    -0.5: "probably different, probably not, probably no",
    -1.0: "different, diff, no, n, false, f, not same, not the same, no match, non-match, not a match, "
    "distinct, dissimilar, not duplicate, nein, non, falsch, faux",
}
_WORDS = {header_key(word): value for value, words in _SPELLINGS.items() for word in words.split(", ")}


def is_answer(text: str) -> bool:
    number = number_of(text)
    return header_key(text) in _WORDS if number is None else abs(number) <= 1


def answer_values(table: Table, column: int, options: ReadOptions, scale: str | None) -> list[float]:
    """The column from -1 to 1. `scale` is the format's own, if it has one; the user's word comes first."""
    texts = table.filled_texts(column)
    spellings = dict.fromkeys(texts)  # Few, however many the answers: each is worked out once.
    numbers = {text: number for text in spellings if (number := number_of(text.strip())) is not None}
    scale = options.scale or scale or _evident_scale(table, texts, numbers, options)
    lowest = 0 if scale == "probability" else -1
    meanings = {}
    for text in spellings:
        number = numbers.get(text)
        if number is not None and lowest <= number <= 1:
            meanings[text] = 2 * number - 1 if scale == "probability" else number
        elif number is None and (word := header_key(text)) in _WORDS:
            meanings[text] = _WORDS[word]
        else:
            cause = f"the answer {text[:40]!r} is not same, different, yes, no or a number from {lowest} to 1"
            raise table.error(cause, texts.index(text))
    return [meanings[text] for text in texts]


def _evident_scale(table: Table, texts: list[str], numbers: dict[str, float], options: ReadOptions) -> str:
    """Numbers that never say "different" most likely start from 0, which "signed" would misread."""
    low = [text for text, number in numbers.items() if number < 0.5]
    if not low or len(numbers) < len(set(texts)) or not all(0 <= number <= 1 for number in numbers.values()):
        return "signed"
    if set(numbers.values()) <= {0, 1} or len(texts) >= _TELLING_COUNT:
        flag = options.flag("scale")
        cause = (
            f'every answer lies from 0 to 1; pass {flag} probability if 0 means "different", '
            f'or {flag} signed if it means "cannot tell"'
        )
        raise table.error(cause, texts.index(low[0]))
    return "signed"
