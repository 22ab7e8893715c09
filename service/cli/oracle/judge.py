"""`samewise oracle judge`: an HTTP endpoint or a language model as the oracle."""

import json
import os
from pathlib import Path
from typing import Any

import click

from oracle_adapters import ChatJudge, HttpJudge, Oracle
from service.cli.oracle.options import POSITIVE, Queue, key_values, oracle_kind

_KEY_VARIABLE = "SAMEWISE_JUDGE_KEY"
_PRICE = click.FloatRange(0)
_CHAT_ONLY = ("input_price", "output_price", "max_tokens", "parameter", "no_images", "image_tokens")
_PLAIN_ONLY = ("value_at", "probability")


@click.command()
@oracle_kind
@click.option(
    "--endpoint", required=True, metavar="URL", help="For a model, the base URL, which ends in /v1."
)
@click.option("--model", help="Speak OpenAI's chat completions, to this model.")
@click.option(
    "--key-env", metavar="NAME", help=f"The variable that holds the key.  [default: {_KEY_VARIABLE}]"
)
@click.option("--key-header", metavar="NAME", help="The header for the key.  [default: Authorization]")
@click.option(
    "--template",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A file with the prompt, or without --model the JSON body, holding $left and $right.",
)
@click.option("--timeout", type=POSITIVE, help="Seconds to wait for a reply.  [default: 60]")
@click.option("--input-price", type=_PRICE, help="With --model: the price of a million prompt tokens.")
@click.option("--output-price", type=_PRICE, help="With --model: the price of a million reply tokens.")
@click.option(
    "--max-tokens",
    type=click.IntRange(1),
    help="With --model: the longest reply.  [default: 16, or 4096 for a model that thinks first]",
)
@click.option("--no-images", is_flag=True, help="With --model: do not send the items' images.")
@click.option(
    "--image-tokens",
    type=click.IntRange(1),
    help="With --model: the most that an image counts, for the cost bound.  [default: 4000]",
)
@click.option(
    "--parameter",
    multiple=True,
    callback=key_values,
    metavar="KEY=JSON",
    help="With --model: add a field to each request, or remove one with null.",
)
@click.option("--value-at", metavar="PATH", help="Without --model: where the reply has it.  [default: value]")
@click.option("--probability", is_flag=True, help="Without --model: the value runs from 0 to 1.")
def judge(queue: Queue, endpoint: str, model: str | None, key_env: str | None, **options: Any) -> Oracle:
    """Ask a language model, or any HTTP endpoint."""
    given = {name: value for name, value in options.items() if value}
    if misplaced := given.keys() & (_PLAIN_ONLY if model else _CHAT_ONLY):
        flag = "--" + min(misplaced).replace("_", "-")
        raise click.UsageError(f"{flag} {'does not go with' if model else 'needs'} --model.")
    if "template" in given:
        given["template"] = _read_template(given["template"])
    given |= {"key": _key(key_env), "brief": queue.brief()}
    if not model:
        return HttpJudge(endpoint, **given)
    parameters = {name: _json_or_text(text) for name, text in given.pop("parameter", {}).items()}
    images = not given.pop("no_images", False)
    return ChatJudge(endpoint, model, parameters=parameters, images=images, **given)


def _key(variable: str | None) -> str | None:
    if variable and not os.environ.get(variable):
        # The message leaves out the name, which may be the key itself, given by mistake.
        raise click.BadParameter("no environment variable of that name is set.", param_hint="--key-env")
    return os.environ.get(variable or _KEY_VARIABLE)


def _read_template(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise click.BadParameter(f"save {path} as UTF-8.", param_hint="--template") from None


def _json_or_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
