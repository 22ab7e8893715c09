from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse import csr_array

from benchmarks.accuracy.records import load
from samewise import ActiveClustering
from samewise.engine.priors.records import candidates, context, measuring, tokens
from samewise.engine.priors.records.candidates import best_of_each
from samewise.engine.priors.records.overlap import overlap
from samewise.engine.priors.records.tokens import bags_of
from samewise.engine.priors.records.top_products import top_products


def sparse_rows(count):
    values = np.random.default_rng(count).random((count, 40))
    return csr_array(values * (values < 0.1))


KEYS, ROWS = sparse_rows(30), sparse_rows(50)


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


def test_the_best_of_each_run_are_those_of_a_plain_sort():
    rng = np.random.default_rng(0)
    begin = np.append(0, np.cumsum(rng.integers(0, 9, 50)))
    scores = (rng.integers(0, 6, begin[-1]) / 5).astype(np.float32)
    best, last = best_of_each(begin, scores, 3)
    for run, (first, end) in enumerate(pairwise(begin)):
        ranked = sorted(range(first, end), key=lambda entry: -scores[entry])[:3]
        assert set(first + np.flatnonzero(best[first:end])) == {entry for entry in ranked if scores[entry]}
        assert last[run] == (scores[ranked[-1]] if len(ranked) == 3 else 0)


def test_blocks_on_several_cores_give_what_one_block_does(monkeypatch):
    rows, _ = load("people:300", None, 0)
    whole = ActiveClustering(rows, seed=0).confidence()
    for module in (candidates, context, measuring, tokens):
        monkeypatch.setattr(module, "_BLOCK", 70 if module in (candidates, tokens) else 3000)
    assert ActiveClustering(rows, seed=0).confidence() == pytest.approx(whole, abs=1e-3)
