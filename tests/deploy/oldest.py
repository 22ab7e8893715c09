"""Prints pyproject.toml's lower bounds as exact pins, for `make test-oldest`."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]


def lower_bounds():
    """What a user may install, by name. A requirement with no bound has None."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [
        each for name, extra in project["optional-dependencies"].items() if name != "dev" for each in extra
    ]
    found = (
        re.match(r"([\w.-]+)(?:\[.*?\])?(?:>=([\w.]+))?", each) for each in project["dependencies"] + extras
    )
    return dict(match.groups() for match in found)


if __name__ == "__main__":
    for name, version in lower_bounds().items():
        print(f"{name}=={version}")
