"""The options that `serve` and `worker` share. Each is also a SAMEWISE_* environment variable."""

import functools
from collections.abc import Callable
from typing import Any

import click

from service.hosting.logs import configure_logging

Command = Callable[..., None]


def option(flag: str, **attributes: Any) -> Callable[[Command], Command]:
    variable = "SAMEWISE_" + flag.removeprefix("--").replace("-", "_").upper()
    return click.option(flag, envvar=variable, show_envvar=True, **{"show_default": True, **attributes})


def check_redis_url(_ctx: click.Context, _param: click.Parameter, url: str | None) -> str | None:
    if url is not None and not url.startswith(("redis://", "rediss://", "unix://")):
        raise click.BadParameter("it must start with redis://, rediss:// or unix://")
    return url


def log_options(command: Command) -> Command:
    @option(
        "--log-level",
        type=click.Choice(["debug", "info", "warning", "error"], case_sensitive=False),
        default="warning",
        help="The least that is logged.",
    )
    @option("--log-format", type=click.Choice(["text", "json"]), default="text", help="A log line's form.")
    @functools.wraps(command)
    def with_logging(log_level: str, log_format: str, **rest: Any) -> None:
        configure_logging(log_level, log_format)
        command(**rest)

    return with_logging
