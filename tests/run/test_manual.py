import re
from pathlib import Path

from samewise import Settings

MANUAL = (Path(__file__).parents[2] / "docs" / "reference" / "library.md").read_text("utf-8")


def test_the_manuals_examples_run_and_print_what_they_say(capsys):
    names = {}
    for code in re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL):
        exec(code, names)
    clusters, cost = capsys.readouterr().out.splitlines()
    assert len(set(re.findall(r"'(\w)\w\w': (\d+)", clusters))) == 3
    assert cost == "0.01"


def test_the_reference_lists_every_setting_and_no_other():
    first_cells = re.findall(r"^\| (`.*?) \|", MANUAL.partition("## Settings")[2], re.MULTILINE)
    assert sorted(re.findall(r"\w+", " ".join(first_cells))) == sorted(Settings.model_fields)
