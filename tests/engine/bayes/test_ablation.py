"""The ablation edits the source as text, so a change of the source must not leave it behind."""

import ast
from pathlib import Path

import pytest

import samewise.engine
from benchmarks.support.mechanisms import MECHANISMS


@pytest.mark.parametrize("name", MECHANISMS)
def test_each_mechanism_can_be_switched_off(name):
    engine, edit = Path(samewise.engine.__file__).parent, MECHANISMS[name]
    original = (engine / edit.file).read_text(encoding="utf-8")
    assert ast.dump(ast.parse(edit.edited(engine))) != ast.dump(ast.parse(original))
