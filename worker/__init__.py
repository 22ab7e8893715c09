"""The selector worker: it folds new answers in, clusters again, and refills the queue. Internal."""

from worker.process import run_worker

__all__ = ["run_worker"]
