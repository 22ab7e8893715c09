"""Simulated projects with a known truth: what `samewise simulate` and the benchmarks run."""
