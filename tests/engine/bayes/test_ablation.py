"""The ablation edits the source as text, so a change of the source must not leave it behind."""

import ast
import shutil
from pathlib import Path

import pytest

import samewise.engine
from benchmarks.support import constants
from benchmarks.support.mechanisms import MECHANISMS

ENGINE = Path(samewise.engine.__file__).parent


@pytest.mark.parametrize("name", MECHANISMS)
def test_each_mechanism_can_be_switched_off(name):
    edit = MECHANISMS[name]
    original = (ENGINE / edit.file).read_text(encoding="utf-8")
    assert ast.dump(ast.parse(edit.edited(ENGINE))) != ast.dump(ast.parse(original))


def test_all_constants_can_be_doubled_at_once(tmp_path):
    engine = shutil.copytree(ENGINE, tmp_path / "engine", ignore=shutil.ignore_patterns("__pycache__"))
    before = list(constants.constants(engine))
    for constant in before:
        constant.edit(2).apply(engine)
    after = {str(constant): constant.value for constant in constants.constants(engine)}
    assert after == {str(constant): constants.scaled(constant.value, 2) for constant in before}


@pytest.mark.parametrize(
    ("value", "factor", "expected"),
    [(0.9, 2, 18 / 19), (0.5, 0.5, 1 / 3), (-3.0, 2, -6), (5, 0.5, 2), (1, 0.5, 1)],
)
def test_a_probability_stays_one_and_a_count_stays_whole(value, factor, expected):
    assert constants.scaled(value, factor) == pytest.approx(expected)
