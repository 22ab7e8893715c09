import click

from service.cli.collector import collector_paused
from service.cli.process_options import check_redis_url, log_options, option


@click.command()
@option("--redis-url", required=True, callback=check_redis_url, help="The service's Redis or Valkey.")
@option(
    "--cache-items",
    type=click.IntRange(min=0),
    default=200_000,
    help="How many items, over all projects, stay in memory between rounds.",
)
@log_options
def command(redis_url: str, cache_items: int) -> None:
    """Run a selector worker: it folds answers, clusters and refills the queues of all projects."""
    with collector_paused():
        from worker.process import run_worker

    run_worker(redis_url, cache_items)
