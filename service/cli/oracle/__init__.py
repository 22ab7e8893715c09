"""`samewise oracle KIND PROJECT`: answer a project's queries with an adapter."""

import click

from oracle_adapters import run_oracle
from service.cli.common import run
from service.cli.oracle.cost_weighted import cost_weighted
from service.cli.oracle.kinds import KINDS, find_kind
from service.cli.oracle.options import Job


class _Kinds(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return find_kind(cmd_name) or super().get_command(ctx, cmd_name)


@click.group(cls=_Kinds, commands=[*KINDS, cost_weighted], subcommand_metavar="KIND PROJECT [OPTIONS]")
def command() -> None:
    """Answer a project's queries with an oracle adapter, until the project is done.

    KIND is one of the commands below, or your own adapter as FILE.py:NAME or MODULE:NAME.
    Ctrl-C delivers the answers at hand and gives the other leases back.
    """


@command.result_callback()
def _run(job: Job | None) -> None:
    if job:
        run(_answer_all(job), until_stopped=True)


async def _answer_all(job: Job) -> None:
    async with job.queue.transport() as transport:
        tally = await run_oracle(job.oracle, transport, oracle_name=job.oracle_name, **job.pace)
    click.echo(f"{job.queue.project} is done: {tally}.")
