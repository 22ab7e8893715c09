import asyncio
import sys
from pathlib import Path
from typing import Any

import click

from samewise.net.calls import DEFAULT_PORT
from service.api.reach import is_loopback
from service.api.sign_in import SignIn
from service.cli.common import data_dir_option, run
from service.cli.process_options import check_redis_url, log_options, option
from service.hosting.data_folder import TOKEN_FILE
from service.hosting.stack import local_stack
from service.pages import dashboard_url


@click.command()
@option("--host", default="127.0.0.1", help="The address to listen on.")
@option("--port", type=click.IntRange(0, 65535), default=DEFAULT_PORT, help="0 takes any free port.")
@data_dir_option
@option(
    "--redis-url", callback=check_redis_url, help="An outside Redis or Valkey, in place of the embedded one."
)
@option(
    "--workers",
    type=click.IntRange(min=0),
    show_default="1, or 0 with --redis-url",
    help="Selector workers to run beside the service.",
)
@option("--token", help="The admin token. Without it, one is made and kept in the data folder.")
@option("--public-url", help="The address that links point to, behind a proxy.  [default: the request's]")
@log_options
def command(
    data_dir: Path, redis_url: str | None, workers: int | None, token: str | None, **address: Any
) -> None:
    """Run the service; with no Redis URL, also an embedded store and a worker."""
    worker_count = int(redis_url is None) if workers is None else workers
    token = (token or "").strip() or None
    # What a deployment prints ends up in its logs.
    is_personal = is_loopback(address["host"]) and not (redis_url or address["public_url"])
    signs_in = is_personal or sys.stdout.isatty()
    # Only a person's own terminal gets the lasting token, which keeps their tabs signed in over a restart.
    shows_token = is_personal and sys.stdout.isatty() and not token
    sign_in = SignIn() if signs_in and not shows_token else None

    async def serve() -> None:
        async with local_stack(
            data_dir,
            redis_url=redis_url,
            workers=worker_count,
            token=token,
            sign_in=sign_in,
            **address,
        ) as stack:
            kept = "the one that you gave" if token else f"in {data_dir / TOKEN_FILE}"
            base = (address["public_url"] or stack.url).rstrip("/")
            link = dashboard_url(base, sign_in.token if sign_in else stack.token)
            way_in = (
                f"This link signs you in, so keep it to yourself: {link}"
                if signs_in
                else "The dashboard is there too."
            )
            click.echo(f"samewise is serving on {stack.url}\n{way_in}\nThe admin token is {kept}.")
            await asyncio.Event().wait()

    run(serve(), until_stopped=True)
