"""The benchmarks are run seldom, and reach into the engine, so a move can break them unseen."""

import importlib
import pkgutil

import pytest

import benchmarks
from benchmarks.accuracy.real_tables import recall

# These run in environments of their own.
APART = ("__main__", "flan_endpoint", "splink_baseline")
NAMES = [
    each.name
    for each in pkgutil.walk_packages(benchmarks.__path__, "benchmarks.")
    if not each.name.endswith(APART)
]


@pytest.mark.parametrize("name", NAMES)
def test_each_module_imports(name):
    assert importlib.import_module(name).__doc__


def test_the_recall_of_the_candidates_can_be_read():
    assert 0.9 < recall(None, "people:300") <= 1
