"""The options that every kind of oracle shares."""

import functools
import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from oracle_adapters import Brief, HttpTransport, Oracle, RedisTransport
from oracle_adapters.pacing import Retrier
from oracle_adapters.runner import numbered
from service.cli.common import Connection, connection_options, run

T = TypeVar("T")

POSITIVE = click.FloatRange(0, min_open=True)

oracle_name_option = click.option("--oracle", "oracle_name", help="Which of the project's oracles this is.")


@dataclass(frozen=True)
class Queue:
    """A project, and the way to its queue."""

    project: str
    connection: Connection
    redis_url: str | None

    def transport(self) -> HttpTransport | RedisTransport:
        if self.redis_url:
            return RedisTransport(self.project, self.redis_url)
        return HttpTransport(self.project, self.connection.url, self.connection.token)

    def brief(self) -> Brief:
        async def read() -> Brief:
            async with self.transport() as transport:
                return Brief.of(await Retrier()(transport.settings))

        return run(read())


@dataclass(frozen=True)
class Job:
    """An oracle that is ready to run. `pace` holds keywords of `run_oracle`."""

    oracle: Oracle
    queue: Queue
    oracle_name: str | None
    pace: dict[str, Any]


def queue_options(command: Callable[..., T]) -> Callable[..., T]:
    """Add PROJECT and the options that locate its queue; the command receives them as `queue`."""

    @click.argument("project")
    @connection_options
    @click.option(
        "--redis-url",
        envvar="SAMEWISE_REDIS_URL",
        show_envvar=True,
        help="Take queries straight from Redis instead of over HTTP.",
    )
    @functools.wraps(command)
    def with_queue(project: str, connection: Connection, redis_url: str | None, **rest: Any) -> T:
        logging.basicConfig(format="%(message)s")
        logging.getLogger("oracle_adapters").setLevel(logging.INFO)
        if _is_flag("url") and not _is_flag("redis_url"):
            redis_url = None
        # A kind inside `cost-weighted` uses that command's queue.
        queue = click.get_current_context().find_object(Queue) or Queue(project, connection, redis_url)
        return command(queue=queue, **rest)

    return with_queue


def _is_flag(parameter: str) -> bool:
    return click.get_current_context().get_parameter_source(parameter) is ParameterSource.COMMANDLINE


def oracle_kind(build: Callable[..., Oracle]) -> Callable[..., Job]:
    """Add the shared options to a function that builds an oracle from the queue and its own options."""

    @queue_options
    @oracle_name_option
    @click.option("--annotator", help="The name that answers are recorded under.  [default: oracle or kind]")
    @count_option("--annotators", "Work as this many different annotators: NAME-1, NAME-2...")
    @count_option("--concurrency", "Queries that each annotator works on at once.")
    @count_option("--batch", "Queries to lease at a time.")
    @click.option("--rate", type=POSITIVE, help="At most this many queries a second.")
    @functools.wraps(build)
    def job(
        queue: Queue, oracle_name: str | None, annotator: str | None, annotators: int, **rest: Any
    ) -> Job:
        pace = {option: rest.pop(option) for option in ("concurrency", "batch", "rate")}
        name = annotator or oracle_name or str(click.get_current_context().command.name)
        return Job(
            build(queue, **rest), queue, oracle_name, pace | {"annotators": numbered(name, annotators)}
        )

    return job


def count_option(flag: str, meaning: str, default: int = 1) -> Callable[[Callable[..., T]], Callable[..., T]]:
    return click.option(flag, type=click.IntRange(1), default=default, show_default=True, help=meaning)


def key_values(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    """The callback of a repeatable KEY=VALUE option."""
    if malformed := [text for text in given if "=" not in text]:
        raise click.BadParameter(f"{malformed[0]!r} is not KEY=VALUE")
    return dict(text.split("=", 1) for text in given)
