"""The clustering and the choice of pairs: NumPy and numba on item indices, with no I/O."""
