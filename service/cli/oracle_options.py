"""The options that every kind of `samewise oracle` shares, and running an oracle with them."""

import functools
import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click
from click.core import ParameterSource

from oracle_adapters import HttpTransport, Oracle, RedisTransport, run_oracle
from oracle_adapters.runner import numbered
from service.cli.common import Connection, connection_options, run

Command = Callable[..., None]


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


def queue_options(command: Command) -> Command:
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
    def with_queue(project: str, connection: Connection, redis_url: str | None, **rest: Any) -> None:
        logging.basicConfig(format="%(message)s")
        if _is_flag("url") and not _is_flag("redis_url"):
            redis_url = None
        command(queue=Queue(project, connection, redis_url), **rest)

    return with_queue


def _is_flag(parameter: str) -> bool:
    return click.get_current_context().get_parameter_source(parameter) is ParameterSource.COMMANDLINE


def runs_oracle(make_oracle: Callable[..., Oracle]) -> Command:
    """Turn a function that builds an oracle from its own options into a command that runs it."""

    @queue_options
    @click.option("--annotator", help="The name that answers are recorded under.  [default: the kind]")
    @count_option("--annotators", "Work as this many different annotators: NAME-1, NAME-2...")
    @count_option("--concurrency", "Queries that each annotator works on at once.")
    @count_option("--batch", "Queries to lease at a time.")
    @click.option(
        "--rate", type=click.FloatRange(0, min_open=True), help="At most this many queries a second."
    )
    @click.option("--oracle", "oracle_name", help="Which of the project's oracles this is.")
    @functools.wraps(make_oracle)
    def command(queue: Queue, annotator: str | None, annotators: int, **rest: Any) -> None:
        pace = {name: rest.pop(name) for name in ("oracle_name", "concurrency", "batch", "rate")}
        name = annotator or pace["oracle_name"] or click.get_current_context().command.name or "oracle"
        run(
            _answer_all(make_oracle(**rest), queue, annotators=numbered(name, annotators), **pace),
            until_stopped=True,
        )

    return command


def count_option(flag: str, meaning: str, default: int = 1) -> Callable[[Command], Command]:
    return click.option(flag, type=click.IntRange(1), default=default, show_default=True, help=meaning)


async def _answer_all(oracle: Oracle, queue: Queue, **pace: Any) -> None:
    async with queue.transport() as transport:
        tally = await run_oracle(oracle, transport, **pace)
    click.echo(f"{queue.project} is done: {tally}.")
