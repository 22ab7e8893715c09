"""The README's commands and example run, and the manual's links lead somewhere."""

import csv
import re
import shlex
import shutil
import subprocess
from pathlib import Path
from urllib.request import urlopen

import pytest
from click.testing import CliRunner

from service.cli import main
from tests.stack import SAMEWISE, clean_env

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text("utf-8")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def command(start):
    (line,) = re.findall(rf"^{start}\b.*", README, re.MULTILINE)
    return shlex.split(line, comments=True)


def output_of(name):
    result = CliRunner().invoke(main, command(f"samewise {name}")[1:], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(("target", "runs"), [("demo", "samewise demo"), ("test", "pytest")])
def test_make_has_the_two_commands(target, runs):
    dry_run = [*command(f"make {target}"), "--dry-run"]
    assert runs in subprocess.run(dry_run, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_cluster_groups_the_example_customers(monkeypatch):
    monkeypatch.chdir(ROOT)
    cluster = {row["name"]: row["cluster_id"] for row in csv.DictReader(output_of("cluster").splitlines())}
    assert cluster["Tom Whitlock"] == cluster["Thomas Whitlock"] != cluster["Tim Whitlock"]
    assert cluster["Priya Raman"] == cluster["Raman, Priya"] != cluster["Priya Menon"]


def test_simulate_reaches_the_target():
    assert re.search(r"^bayes .* target ", output_of("simulate"), re.MULTILINE)


@pytest.mark.parametrize("name", ["label", "serve"])
def test_the_commands_that_serve_print_an_address_that_answers(name, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    line = [*SAMEWISE, *command(f"samewise {name}")[1:], "--data-dir", "data", "--port", "0"]
    env = clean_env(BROWSER="true")
    with subprocess.Popen(line, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = next(found[0] for text in process.stdout if (found := re.search(r"http://\S+", text)))
            assert b"<title>" in urlopen(address).read()
        finally:
            process.terminate()


def test_the_example_groups_the_words_under_both_strategies(capsys):
    exec(*re.findall(r"```python\n(.*?)```", README, re.DOTALL), {})
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines] == ["bayes", "maxexp"]
    for line in lines:
        placed = set(re.findall(r"'(\w)\w\w': (\d+)", line))
        assert len(placed) == len({cluster for _, cluster in placed}) == 3


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_indexes_list_every_page():
    indexes = [page for page in PAGES if page.name == "README.md"]
    listed = {
        (index.parent / path).resolve()
        for index in indexes
        for path in re.findall(r"\]\(([^)#]+)", index.read_text("utf-8"))
    }
    assert {page.resolve() for page in PAGES[1:]} <= listed
