import click

from service.cli.process_options import check_redis_url, log_options, option


@click.command()
@option("--redis-url", required=True, callback=check_redis_url, help="The service's Redis or Valkey.")
@log_options
def command(redis_url: str) -> None:
    """Run a selector worker: it folds answers, clusters and refills the queues of all projects."""
    from worker import run_worker

    run_worker(redis_url)
