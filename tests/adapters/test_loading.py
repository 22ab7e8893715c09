import sys
from pathlib import Path

import pytest

from oracle_adapters import OracleError
from oracle_adapters.loading import load_oracle
from tests.adapters.helpers import query

SOURCE = """
from dataclasses import dataclass

@dataclass
class Constant:
    value: "str" = "1"

    async def answer(self, query):
        return float(self.value)

class Blocking:
    def answer(self, query):
        return 1

instance = Constant()

async def function(query):
    return 1
"""


@pytest.fixture(autouse=True)
def _adapters(_own_folder, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    for name in ("worker.py", "my_adapters.py"):
        Path(name).write_text(SOURCE)


@pytest.mark.parametrize("source", ["worker.py", "my_adapters"])
@pytest.mark.parametrize("name", ["Constant", "instance", "function"])
async def test_a_class_an_instance_or_a_function_loads_from_a_file_or_a_module(source, name):
    assert await load_oracle(f"{source}:{name}", {}).answer(query()) == 1


async def test_options_reach_the_class():
    assert await load_oracle("worker.py:Constant", {"value": "-0.5"}).answer(query()) == -0.5


@pytest.mark.parametrize(
    ("reference", "options", "message"),
    [
        ("missing.py:Constant", {}, "no file missing.py"),
        ("missing:Constant", {}, "cannot import missing"),
        ("worker.py:", {}, "FILE.py:NAME"),
        ("worker.py:Other", {}, "defines no 'Other'"),
        ("worker.py:Blocking", {}, "async def answer"),
        ("worker.py:Constant", {"colour": "red"}, "colour"),
        ("worker.py:instance", {"value": "1"}, "takes no options"),
    ],
)
def test_what_is_no_oracle_is_refused_with_the_cause(reference, options, message):
    with pytest.raises(OracleError, match=message):
        load_oracle(reference, options)
