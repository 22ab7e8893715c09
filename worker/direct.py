"""Turns on a Redis Cluster, where RQ cannot run: its transactions span keys of many slots.

A worker's queue only ever carries its own turns, and the store knows what is due, so nothing is lost by this.
"""

import asyncio
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from typing import Self


class DirectTurns:
    """Takes the place of `JobQueue`."""

    def __init__(self, turn: Callable[[list[str]], Coroutine[None, None, None]]) -> None:
        self._turn = turn
        self._loop = asyncio.get_running_loop()
        self._running: Future[None] = Future()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._running.cancel()

    def enqueue(self, projects: list[str]) -> None:
        self._running = asyncio.run_coroutine_threadsafe(self._turn(projects), self._loop)
