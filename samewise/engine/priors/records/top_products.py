"""The largest entries of each row of a sparse matrix product, without forming the rest."""

import numpy as np

from samewise.engine.core.arrays import Indices, Ints
from samewise.engine.core.jit import kernel
from samewise.engine.priors.records.tokens import Bags, Singles


def top_products(keys: Bags, index: Bags, count: int) -> tuple[Ints, Ints]:
    """Return where each key's run begins, and the runs: the `count` rows with the largest dot products.

    `index` lists for each token the rows that hold it. All weights must be positive.
    """
    key_count = len(keys.begin) - 1
    begin, best = np.zeros(key_count + 1, np.int64), np.empty(key_count * count, np.int64)
    products, touched = np.zeros(index.token_count, np.float32), np.empty(index.token_count + 1, np.uint32)
    _search(keys, index, products, touched, np.empty(count, np.float32), begin, best)
    return begin, best[: begin[-1]]


@kernel
def _search(
    keys: Bags, index: Bags, products: Singles, touched: Indices, leading: Singles, begin: Ints, best: Ints
) -> None:
    count = len(leading)
    for key in range(len(begin) - 1):
        met = 0
        for entry in range(keys.begin[key], keys.begin[key + 1]):
            token, weight = keys.tokens[entry], keys.weights[entry]
            for holding in range(np.uint32(index.begin[token]), np.uint32(index.begin[token + 1])):
                row = np.uint32(index.tokens[holding])
                touched[met] = row
                met += products[row] == 0
                products[row] += weight * index.weights[holding]
        run, size = begin[key], 0
        for turn in range(met):
            row = touched[turn]
            product, products[row] = products[row], 0
            if size == count and product <= leading[count - 1]:
                continue
            size += size < count
            place = size - 1
            while place and leading[place - 1] < product:
                leading[place], best[run + place] = leading[place - 1], best[run + place - 1]
                place -= 1
            leading[place], best[run + place] = product, row
        begin[key + 1] = run + size
