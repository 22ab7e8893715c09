import numpy  # noqa: F401  Loads BLAS.
from threadpoolctl import threadpool_info, threadpool_limits

from samewise.engine.core.parallel import one_blas_thread


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]}


def test_rounds_that_overlap_hold_the_limit_until_the_last_one_ends():
    first, second = one_blas_thread(), one_blas_thread()
    with threadpool_limits(2, "blas"):
        before = threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        meanwhile = threads()
        second.__exit__(None, None, None)
        assert (meanwhile, threads()) == ({1}, before)
