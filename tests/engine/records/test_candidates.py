import numpy as np
import pytest
from scipy.sparse import random_array

from samewise.engine.priors.records.overlap import overlap
from samewise.engine.priors.records.tokens import bags_of
from samewise.engine.priors.records.top_products import top_products

KEYS, ROWS = (random_array((size, 40), density=0.1, format="csr", rng=size) for size in (30, 50))


@pytest.mark.parametrize("count", [1, 5, 100])
def test_the_top_products_are_those_of_the_dense_matrix(count):
    begin, best = top_products(bags_of(KEYS), bags_of(ROWS.T.tocsr()), count)
    for key, products in enumerate((KEYS @ ROWS.T).toarray()):
        expected = np.argsort(-products)[: min(count, np.count_nonzero(products))]
        assert best[begin[key] : begin[key + 1]].tolist() == expected.tolist()


def test_the_overlap_is_that_of_the_dense_rows():
    dense, (left, right) = ROWS.toarray(), np.triu_indices(50, 1)
    found, common = overlap(bags_of(ROWS), left, right), np.minimum(dense[left], dense[right])
    assert found.shared == pytest.approx(common.sum(axis=1), abs=1e-5)
    assert found.rarest == pytest.approx(common.max(axis=1), abs=1e-5)
    assert found.smaller == pytest.approx(np.minimum(dense[left].sum(1), dense[right].sum(1)), abs=1e-5)
