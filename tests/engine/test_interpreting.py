import importlib.util
import sys

import numpy as np
import pytest

from benchmarks.accuracy.records import load
from samewise import ActiveClustering
from samewise.engine.core import interpreting

SOURCE = """
from samewise.engine.core.interpreting import deferred
from samewise.engine.core.jit import kernel
@kernel
def first(values): return values[0]
@deferred
def doubled(values): return 2 * first(values)
"""


def test_a_kernel_is_compiled_only_once_that_pays(tmp_path, monkeypatch):
    def imported(name):
        if not (path := tmp_path / f"{name}.py").exists():
            path.write_text(SOURCE)
        module = importlib.util.module_from_spec(spec := importlib.util.spec_from_file_location(name, path))
        monkeypatch.setitem(sys.modules, name, module)
        spec.loader.exec_module(module)
        return module

    def is_interpreted(module, length):
        result = module.doubled(np.ones(length))
        assert result == 2
        return isinstance(result, np.float64)  # Compiled code gives Python's own float.

    monkeypatch.setattr(interpreting._Allowance, "seconds", 5.0)
    module = imported("deferring")
    assert is_interpreted(module, 10)
    assert not module.first.signatures
    assert not is_interpreted(module, 1_000_000)
    assert not is_interpreted(imported("deferring"), 10)  # It is in the cache now.
    monkeypatch.setattr(interpreting._Allowance, "seconds", 1e-9)
    module = imported("long_job")
    assert [is_interpreted(module, 10) for _ in range(2)] == [True, False]


@pytest.mark.parametrize("fields", [None, []])
def test_interpreted_kernels_give_the_same_questions_and_clusters(fields, monkeypatch):
    rows, truth = load("people:40", None, 0)
    truth = truth if fields is None else truth % 3

    def play():
        run, asked = ActiveClustering(rows, seed=0, fields=fields), []
        for _ in range(3 if fields is None else 8):
            for left, right, *_ in run.ask(20):
                run.tell(left, right, 1 if truth[int(left)] == truth[int(right)] else -1)
                asked.append((left, right))
        return asked, run.clusters(), run.confidence()

    asked, clusters, confidence = play()
    monkeypatch.setattr(interpreting, "_interprets", lambda *_: True)
    assert play() == (asked, clusters, pytest.approx(confidence))
