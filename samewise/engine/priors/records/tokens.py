"""Values and rows as weighted bags of tokens: words, trigrams, model codes, numbers and quantities."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, diags

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.priors.records.table import Column

Singles = NDArray[np.float32]

# Rarity is judged as if a short table had this many more rows, all unlike its own.
UNSEEN_ROWS = 30
# However long a cell is, it weighs in its row as about this many words. A column of long ones weighs less.
_FULL_WORDS = 12
# Close measurements may have no digit in common, so each also counts as one word for each of these many bins.
_BINS = (4, 12, 36)
_CHUNK = re.compile(r"[^\W_]+(?:[-/.][^\W_]+)*")
# A unit is a short word after a number. A single letter must touch it, or it may be an initial.
_NUMBER = re.compile(r"(\d+(?:[.,]\d{1,2}(?!\d))?)(?:(?:[ -](?=[^\W\d_]{2}))?([^\W\d_]{1,3})\b)?")
_DIGIT, _JOINER = re.compile(r"\d"), re.compile(r"[-/.]")
_SHORTEST_CODE = 4
_BLOCK = 50_000


class Bags(NamedTuple):
    """Bag `b` holds `tokens[begin[b]:begin[b + 1]]`, each with its weight."""

    begin: NDArray[np.int32]
    tokens: NDArray[np.int32]
    weights: Singles
    token_count: int

    def matrix(self) -> csr_matrix:
        """View the bags as the rows of a matrix."""
        return csr_matrix((self.weights, self.tokens, self.begin), (len(self.begin) - 1, self.token_count))


class Views(NamedTuple):
    """Several ways to see the same rows. A token weighs -log of the share of rows that hold it."""

    words: Bags
    trigrams: Bags
    phrases: Bags
    """Two words in a row."""
    codes: Bags
    """Words with digits, without the punctuation within them."""
    code_trigrams: Bags
    numbers: Bags
    units: Bags
    """The letters after a number. These and the quantities are counted, whatever their rarity."""
    quantities: Bags
    """A number with its unit."""


class Tokens(NamedTuple):
    """A table's tokens."""

    rows: Views
    """All of a row's cells together, so that a value in the wrong column still counts."""
    values: list[Bags]
    """For each column, the trigrams of its values."""
    spelling: Bags
    """The trigrams of each word of `rows`."""
    length: Singles
    """For each column, the mean number of words in a filled cell."""
    vocabularies: Mapping[str, Mapping[Hashable, int]]
    """The tokens' numbers, by entry of `Views`. The next number is kept free, and no row holds it."""

    @property
    def brevity(self) -> Singles:
        """For each column, 1, or less if its cells are long."""
        return np.asarray(np.minimum(full_length(self.length) / self.length, 1), np.float32)


class _Vocabulary(dict[Hashable, int]):
    def __missing__(self, token: Hashable) -> int:
        self[token] = len(self)
        return self[token]

    def matrix(self, bags: Iterable[Iterable[Hashable]]) -> csr_matrix:
        """Number the tokens, and mark which bag holds which. The width is set once all are known."""
        tokens: list[int] = []
        begin = [0]
        for bag in bags:
            tokens += map(self.__getitem__, dict.fromkeys(bag))
            begin.append(len(tokens))
        return csr_matrix((np.ones(len(tokens), np.float32), tokens, begin), (len(begin) - 1, len(self) + 1))

    def widened(self, matrix: csr_matrix) -> csr_matrix:
        matrix.resize(matrix.shape[0], len(self) + 1)
        return matrix

    def spelling(self, trigrams: "_Vocabulary") -> csr_matrix:
        """Mark the trigrams of each token."""
        return trigrams.matrix(map(trigrams_of, [*self, None]))


def tokens_of(columns: Sequence[Column]) -> Tokens:
    """Cut each distinct value into tokens, and gather them by row."""
    vocabularies = {
        view: _Vocabulary() for view in ("words", "phrases", "codes", "numbers", "units", "quantities")
    }
    by_column = []
    for place, column in enumerate(columns):
        bags = cut(column, place, ranks_of(column).tolist() if column.is_measured else None)
        by_column.append([vocabulary.matrix(bags[view]) for view, vocabulary in vocabularies.items()])
    lengths = [np.diff(matrices[0].indptr) for matrices in by_column]
    usual = np.array([_mean_length(*each) for each in zip(columns, lengths, strict=True)], np.float32)
    damping = [
        np.minimum(full_length(usual) / np.maximum(*each), 1, dtype=np.float32)
        for each in zip(lengths, usual, strict=True)
    ]

    def by_row(matrices: Iterable[csr_matrix]) -> csr_matrix:
        held = None
        for column, factor, matrix in zip(columns, damping, matrices, strict=True):
            damped = (diags(factor) @ matrix).tocsr()[column.value_of]
            held = damped if held is None else held.maximum(damped)
        return held

    of_words, of_phrases, of_codes, of_numbers, of_units, of_quantities = (
        [vocabulary.widened(matrix) for matrix in matrices]
        for vocabulary, matrices in zip(vocabularies.values(), zip(*by_column, strict=True), strict=True)
    )
    vocabularies |= {"trigrams": _Vocabulary(), "code_trigrams": _Vocabulary()}
    spelling = vocabularies["words"].spelling(vocabularies["trigrams"])
    code_spelling = vocabularies["codes"].spelling(vocabularies["code_trigrams"])
    of_trigrams = [(matrix @ spelling).sign() for matrix in of_words]
    of_code_trigrams = [(matrix @ code_spelling).sign() for matrix in of_codes]
    once = np.ones(len(columns[0].value_of))
    weighted = (of_words, of_trigrams, of_phrases, of_codes, of_code_trigrams, of_numbers)
    return Tokens(
        Views(
            *(_weighted(by_row(matrices), once) for matrices in weighted),
            *(bags_of(by_row(matrices)) for matrices in (of_units, of_quantities)),
        ),
        [_weighted(matrix, uses_of(column)) for column, matrix in zip(columns, of_trigrams, strict=True)],
        bags_of(spelling),
        usual,
        vocabularies,
    )


def cut(column: Column, place: int, ranks: Sequence[float] | None) -> dict[str, Iterable[Iterable[Hashable]]]:
    """Give each value's tokens, by view. `ranks` are those of a column of measurements."""
    written = [text.casefold() if _DIGIT.search(text) else "" for text in column.written]
    if column.atomic:
        written = column.texts if ranks is None else [""] * len(written)
    amounts = [_amounts(text) if text else () for text in written]
    return {
        "words": _words(column.texts, place, ranks),
        "phrases": (() if column.atomic else pairwise(value) for value in _words(column.texts, place, ranks)),
        "codes": (_codes(text) if text else () for text in written),
        "numbers": ([number for number, _ in value] for value in amounts),
        "units": ([unit for _, unit in value if unit] for value in amounts),
        "quantities": ([amount for amount in value if amount[1]] for value in amounts),
    }


def bags_of(matrix: csr_matrix) -> Bags:
    """Lay out a matrix's rows for kernels."""
    begin, tokens = (np.asarray(part, np.int32) for part in (matrix.indptr, matrix.indices))
    return Bags(begin, tokens, np.asarray(matrix.data, np.float32), matrix.shape[1])


def uses_of(column: Column) -> Ints:
    """Count the rows that hold each value."""
    return np.bincount(column.value_of, minlength=len(column.texts))


def ranks_of(column: Column) -> Floats:
    """Say where each value of a column of numbers ranks among the rows, from 0 to 1, or NaN."""
    assert column.numbers is not None
    of_rows, ranks = column.numbers[column.value_of], np.full(len(column.texts), np.nan)
    ascending = np.sort(of_rows[~np.isnan(of_rows)])
    middle = (ascending.searchsorted(of_rows) + ascending.searchsorted(of_rows, "right")) / 2
    ranks[column.value_of] = np.where(np.isnan(of_rows), np.nan, middle / max(len(ascending), 1))
    return ranks


def _words(texts: Sequence[str], place: int, ranks: Sequence[float] | None) -> Iterable[Sequence[Hashable]]:
    if ranks is None:
        return map(str.split, texts)
    return [
        [(place, text), *((place, bins, int(rank * bins)) for bins in _BINS)] if rank >= 0 else text.split()
        for text, rank in zip(texts, ranks, strict=True)
    ]


def trigrams_of(word: Hashable) -> Sequence[Hashable]:
    """Spell a token. One that is not text is its own only trigram."""
    if not isinstance(word, str):
        return [word]
    padded = f" {word} "
    return [padded[start : start + 3] for start in range(len(word))]


def _codes(text: str) -> list[str]:
    joined = (_JOINER.sub("", chunk) for chunk in _CHUNK.findall(text) if _DIGIT.search(chunk))
    return [code for code in joined if len(code) >= _SHORTEST_CODE]


def _amounts(text: str) -> list[tuple[float, str]]:
    return [(float(number.replace(",", ".")), unit) for number, unit in _NUMBER.findall(text)]


def full_length(lengths: Singles) -> float:
    """Long texts only give way to short ones as far as those say anything."""
    return float(max(_FULL_WORDS, lengths.max() / (1 + lengths[lengths <= 2 * _FULL_WORDS].sum())))


def _mean_length(column: Column, lengths: Ints) -> float:
    return max(float(lengths[column.value_of].sum() / max(np.count_nonzero(column.value_of), 1)), 1)


def _weighted(matrix: csr_matrix, uses: Ints | Floats) -> Bags:
    bags = bags_of(matrix)
    return bags._replace(weights=bags.weights * rarity_of(bags, uses)[bags.tokens])


def holders_of(bags: Bags, uses: Ints | Floats) -> Floats:
    """Count the rows that hold each token, in blocks, since counting widens every entry."""
    holders = np.zeros(bags.token_count)
    for first in range(0, len(uses), _BLOCK):
        begin = bags.begin[first : first + _BLOCK + 1]
        weights = np.repeat(uses[first : first + _BLOCK], np.diff(begin))
        holders += np.bincount(bags.tokens[begin[0] : begin[-1]], weights, bags.token_count)
    return holders


def rarity_of(bags: Bags, uses: Ints | Floats) -> Singles:
    """Give each token's weight. `uses` counts the rows that each bag stands for."""
    holders = holders_of(bags, uses)
    rarity: Singles = np.log((uses.sum() + UNSEEN_ROWS) / np.maximum(holders, 1), dtype=np.float32)
    return rarity
