"""A command whose --help shows the options that matter, and whose --help-all shows the rest too."""

from collections.abc import Mapping
from typing import Any

import click

Sections = Mapping[str, Mapping[str, tuple[str, str]]]
"""Under each heading, each flag with the name of its value and what it does."""

_ALL = "samewise.help_all"


class ShortHelp(click.Command):
    def __init__(self, *args: Any, sections: Sections, **attributes: Any) -> None:
        super().__init__(*args, **attributes)
        self._sections = sections
        click.help_option("--help-all", callback=_show_all, help="Show every option and exit.")(self)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if ctx.meta.get(_ALL):
            super().format_options(ctx, formatter)
            return
        options = {flag: option for option in self.params for flag in option.opts}
        for heading, flags in self._sections.items():
            rows = [
                (f"{', '.join(options[flag].opts)} {value}".rstrip(), words)
                for flag, (value, words) in flags.items()
            ]
            with formatter.section(heading):
                formatter.write_dl(rows)
        formatter.write_paragraph()
        formatter.write_text("--help-all lists every option.")


def _show_all(ctx: click.Context, _param: click.Parameter, given: bool) -> None:
    if given and not ctx.resilient_parsing:
        ctx.meta[_ALL] = True
        click.echo(ctx.get_help(), color=ctx.color)
        ctx.exit()
