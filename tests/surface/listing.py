"""The public surface as lines, each a fact that a program may rely on, so that an addition changes no line.

`released.txt` was listed from the code of commit 1a1119a, and never changes.
`python -m tests.surface.listing` appends what is new to `added.txt`.
"""

import dataclasses
import inspect
import json
import re
import tempfile
import tomllib
from importlib import import_module
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import click

import samewise
from samewise.engine import registry
from service.cli import main
from tests.stack import serving

FOLDER = Path(__file__).parent
MODULES = ("samewise", "samewise.client", "oracle_adapters")
# samewise makes these itself, so their constructors are not public.
HANDED_OUT = ("ClusteringView", "StrategyView")


def recorded(name):
    return set((FOLDER / name).read_text("utf-8").splitlines())


def surface(url):
    """`url` is that of a running service."""
    fetch = build_opener(ProxyHandler({})).open
    with fetch(f"{url}/openapi.json") as api, fetch(f"{url}/metrics") as metrics:
        served = [*routes(json.load(api)), *metric_names(metrics.read().decode())]
    return {*python_names(), *entry_points(), *commands(main, "samewise"), *served}


def python_names():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if name == "Settings":
                yield from (
                    f"{path}.{key} = {shown(each.default)}" for key, each in value.model_fields.items()
                )
            elif name not in HANDED_OUT:
                yield from parameters(path, value)
            if inspect.isclass(value):
                yield from members(path, value)
    run = samewise.ActiveClustering(["a", "b"])
    yield from (f"samewise.ActiveClustering.{name}" for name in vars(run) if name[0] != "_")
    yield from members("samewise.ActiveClustering.corrections", type(run.corrections))


def members(path, kind):
    if issubclass(kind, Exception):
        yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:-2])
    if issubclass(kind, tuple):
        yield f"{path} unpacks to {', '.join(kind._fields)}"
    if dataclasses.is_dataclass(kind):
        yield from (f"{path}.{field.name}" for field in dataclasses.fields(kind))
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in MODULES]
    for name in {name for base in ours for name in vars(base)}:
        if name in ("__enter__", "__aenter__"):
            yield f"{path}.{name}"
        elif not name.startswith(("_", "model_")) and not issubclass(kind, tuple):
            yield f"{path}.{name}"
            if inspect.isroutine(member := getattr(kind, name)):
                yield from parameters(f"{path}.{name}", member)


def parameters(path, function):
    try:
        found = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    except ValueError:  # A built-in constructor.
        return
    named = [each for each in found if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    required = ", ".join(each.name for each in named if each.default is each.empty)
    yield f"{path}({required}){' is async' * inspect.iscoroutinefunction(function)}"
    if any(each.kind is each.VAR_KEYWORD for each in found):
        yield f"{path} takes any keyword"
    for position, each in enumerate(named, 1):
        default = "" if each.default is each.empty else f"={shown(each.default)}"
        place = {each.POSITIONAL_ONLY: f" only at {position}", each.POSITIONAL_OR_KEYWORD: f" at {position}"}
        yield f"{path} takes {each.name}{default}{place.get(each.kind, '')}"


def shown(default):
    """A prompt's wording, or an object's repr, is no promise."""
    plain = isinstance(default, str | int | float | tuple | None) and len(repr(default)) < 30
    return repr(default) if plain else "..."


def entry_points():
    yield f"entry point group {registry.STRATEGY_PLUGINS}"
    yield f"entry point group {registry.CLUSTERER_PLUGINS}"
    project = tomllib.loads((Path(samewise.__file__).parents[1] / "pyproject.toml").read_text())["project"]
    yield from (f"script {name} = {target}" for name, target in project["scripts"].items())
    yield from (f"extra {name}" for name in project["optional-dependencies"])


def commands(command, path):
    context = click.Context(command)
    required = [each.opts[0] for each in command.params if each.required and isinstance(each, click.Option)]
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    yield f"$ {path} needs {sum(each.required for each in arguments)} arguments {' '.join(required)}".rstrip()
    for each in command.params:
        names = [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts
        for name in [*names, *each.secondary_opts]:
            yield f"$ {path} {name}{' (no value)' * getattr(each, 'is_flag', False)}"
        yield from (f"$ {path} {names[0]} {choice}" for choice in choices(each))
        if each.envvar:
            yield f"$ {path} reads {each.envvar}"
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{path} {name}")


def choices(parameter):
    """A flag that also takes `SOURCE:VALUE` checks its own values, and lists them in its help."""
    listed = re.fullmatch(r"\[(.+\|.+)\]", parameter.metavar or "")
    return getattr(parameter.type, "choices", listed[1].split("|") if listed else ())


def routes(api):
    """Fields are listed under their route, since a schema's name is not on the wire."""

    def fields(schema, prefix, is_request):
        if "$ref" in schema:
            schema = api["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        for part in [*schema.get("anyOf", ()), *schema.get("oneOf", ())]:
            yield from fields(part, prefix, is_request)
        for key in ("items", "additionalProperties"):
            if isinstance(schema.get(key), dict):
                yield from fields(schema[key], f"{prefix}[]", is_request)
        yield from (f"{prefix} = {value}" for value in schema.get("enum", ()))
        if is_request and "properties" in schema:
            yield f"{prefix} needs ({', '.join(sorted(schema.get('required', ())))})"
        for name, part in schema.get("properties", {}).items():
            yield f"{prefix}.{name}"
            if name != "settings":  # `samewise.Settings` lists those once.
                yield from fields(part, f"{prefix}.{name}", is_request)

    for path, operations in api["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path.replace('/v1/projects/{project}', 'P')}"
            status, reply = next(iter(operation["responses"].items()))
            yield f"{route} gives {status}"
            for each in operation["parameters"]:
                if each["in"] == "query":
                    yield (name := f"{route} ?{each['name']}")
                    yield from fields(each["schema"], name, True)
            for side, message in (("body", operation.get("requestBody", {})), ("reply", reply)):
                for form in message.get("content", {}).values():
                    yield from fields(form.get("schema", {}), f"{route} {side}", side == "body")


def metric_names(text):
    """The library adds `_created` series once there has been a request."""
    for name, kind in re.findall(r"^# TYPE (samewise_\w+) (\w+)", text, re.MULTILINE):
        if not name.endswith("_created"):
            yield f"metric {name} {kind}"


def surface_of_new_service():
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder) / "data", "--workers", 0) as server:
        return surface(server.url)


if __name__ == "__main__":
    added = recorded("added.txt") | (surface_of_new_service() - recorded("released.txt"))
    (FOLDER / "added.txt").write_text("".join(f"{line}\n" for line in sorted(added)), "utf-8")
