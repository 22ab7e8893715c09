"""The `samewise` command. Each subcommand is a module of this package, imported only when it runs."""

import errno
import importlib
from difflib import get_close_matches
from typing import Any

import click

from service.cli.collector import collector_paused

# name: (module, the line that --help shows)
COMMANDS = {
    "demo": ("demo", "Watch the whole service cluster real data with a simulated crowd."),
    "examples": ("examples", "Copy the files that the manual's guides use."),
    "label": ("label", "Load a file and answer the questions yourself, in a browser."),
    "serve": ("serve", "Run the service."),
    "worker": ("worker", "Run a selector worker."),
    "create": ("create", "Create a project from a file of items."),
    "add": ("add", "Add the items of a file to a project."),
    "status": ("status", "Show one project's progress, or list all projects."),
    "export": ("export", "Write a project's clusters or answers."),
    "match": ("match", "Find the clusters of a project that new records belong to."),
    "name": ("name", "Give a cluster a name."),
    "folders": ("folders", "Copy images into a folder for each cluster."),
    "embed": ("embed", "Turn photos or sentences into vectors with a pretrained model."),
    "import": ("import_", "Post answers from a file to a project."),
    "link": ("link", "Make, list and revoke links to the annotation page."),
    "token": ("token", "Make, list and revoke tokens that open one project."),
    "annotator": ("annotator", "List a project's annotators, and discard or restore their answers."),
    "project": ("project", "Pause, resume, change or delete a project."),
    "backup": ("backup", "Save a whole project as one file."),
    "restore": ("restore", "Create a project from a backup."),
    "oracle": ("oracle", "Answer a project's queries with an oracle adapter."),
    "crowd": ("crowd", "Exchange tasks with an outside crowd platform."),
    "simulate": ("simulate", "Estimate what a job would cost, without a server."),
    "cluster": ("cluster", "Cluster a file from answers at hand, without a server."),
}

TOKEN_HINT = " Set SAMEWISE_TOKEN, or give the service's --data-dir."


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if not ctx.resilient_parsing and (nearest := get_close_matches(cmd_name, COMMANDS, n=1)):
                ctx.fail(f"No such command {cmd_name!r}. Did you mean {nearest[0]!r}?")
            return None
        with collector_paused():
            command: click.Command = importlib.import_module(f"{__name__}.{COMMANDS[cmd_name][0]}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        """Give failures that a user can mend one line; anything else is a bug and keeps its trace."""
        from samewise import SamewiseError

        try:
            return super().invoke(ctx)
        except SamewiseError as error:
            hint = TOKEN_HINT if getattr(error, "status", None) == 401 else ""
            raise click.ClickException(f"{error}{hint}") from error
        except OSError as error:
            if error.errno == errno.EPIPE:  # click ends quietly when the reader of a pipe has left
                raise
            raise click.ClickException(_describe(error)) from error


def _describe(error: OSError) -> str:
    if error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return error.strerror or str(error)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="samewise", prog_name="samewise")
def main() -> None:
    """Group items by asking people, crowds or models whether two of them are the same."""
