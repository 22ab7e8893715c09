"""The order in which `make test` hands files to its processes. `--durations=50` shows the slow ones."""

from itertools import chain, zip_longest
from pathlib import Path

TESTS = Path(__file__).parent
# Processes that need a kernel at the same time each compile it. So one compiles those of `bayes`, another
# those of the paper, and meanwhile tests run that need none.
FIRST = [
    "engine/bayes/test_accuracy.py",
    "engine/test_triangles.py",
    "service/test_openapi.py",
    "store",
    "formats/test_properties.py",
]
# Files that wait for other processes alternate with those that compute, which keeps the cores busy.
# The slowest of each come first, as one that started late would run on alone.
WAITING = [
    "redis_cluster",
    "adapters",
    "faults",
    "deploy",
    "service/test_processes.py",
    "pages",
    "manual",
    "worker",
    "service",
]
COMPUTING = ["run/test_conformance.py", "engine", "run", "."]


def pytest_collection_modifyitems(items):
    ranks = {path: rank for rank, path in enumerate(in_order({item.path for item in items}))}
    items.sort(key=lambda item: ranks.get(item.path, len(ranks)))


def in_order(files):
    first = _under(FIRST, files)
    waiting = _under(WAITING, files - {*first})
    computing = _under(COMPUTING, files - {*first, *waiting})
    return [*first, *filter(None, chain(*zip_longest(waiting, computing)))]


def _under(names, files):
    found = (file for name in names for file in sorted(files) if file.is_relative_to(TESTS / name))
    return list(dict.fromkeys(found))
