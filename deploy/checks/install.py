"""Installs the last commit as a user would, from a built wheel and from a git URL, and tries each.

    python deploy/checks/install.py [wheel] [git]

Each goes into an empty environment outside the checkout, with no pinned versions and nothing compiled.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 600
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("SAMEWISE_", "PYTHON", "NUMBA_"))
}
PEOPLE = "name,city\nAnn Lee,Oslo\nAnne Lee,Oslo\nBob Ray,Rome\nRob Ray,Roma\n"


def run(*command: str | Path, folder: Path) -> str:
    done = subprocess.run(
        command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )
    require(done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(otherwise)


def install(origin: str, folder: Path) -> Path:
    """Make an environment in `folder`, and return its `samewise` command."""
    venv.create(folder / "env", with_pip=True)
    pip, wanted = folder / "env" / "bin" / "pip", f"git+{ROOT.as_uri()}"
    if origin == "wheel":
        run(pip, "wheel", "--no-deps", "--wheel-dir", "dist", wanted, folder=folder)
        wanted = str(next((folder / "dist").glob("samewise-*.whl")))
    run(pip, "install", wanted, folder=folder)
    return pip.with_name("samewise")


def fetch(url: str, token: str = "", body: object = None) -> bytes:
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    request = urllib.request.Request(url, None if body is None else json.dumps(body).encode(), headers)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as reply:
        return bytes(reply.read())


def check_pages(url: str) -> int:
    """Every committed file of the pages must be served."""
    for page in ("/", "/annotate"):
        require(b"<script" in fetch(url + page), f"{page} is not a page")
    listed = run("git", "ls-tree", "-r", "--name-only", "HEAD", folder=ROOT / "service" / "pages").split()
    assets = [name for name in listed if name.endswith((".js", ".css", ".svg"))]
    require(bool(assets) and all(fetch(f"{url}/static/{name}") for name in assets), "a page's file is empty")
    return len(assets)


def answer_one(url: str, token: str) -> None:
    project, deadline = f"{url}/v1/projects/people", time.monotonic() + PATIENCE_SECONDS
    queries: list[Any] = []
    while not queries:
        require(time.monotonic() < deadline, "label asked nothing")
        queries = json.loads(fetch(f"{project}/leases", token, {"wait": 5}))["queries"]
    receipt = fetch(f"{project}/answers", token, {"answers": [{"query_id": queries[0]["id"], "value": 1}]})
    require(json.loads(receipt)["accepted"] == 1, "label did not take the answer")


def wait_until_folded(url: str, admin_token: str) -> None:
    """The first questions come before the engine is compiled, and the result only after."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not json.loads(fetch(f"{url}/v1/projects/people", admin_token))["answers_folded"]:
        require(time.monotonic() < deadline, "label did not fold the answer")
        time.sleep(1)


def check_label(samewise: Path, folder: Path) -> str:
    (folder / "people.csv").write_text(PEOPLE)
    command = [str(samewise), "label", "people.csv", "--no-browser", "--port", "0", "--data-dir", "data"]
    start = time.monotonic()
    with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as label:
        try:
            links = (re.search(r"(http://\S+)/annotate#(\S+)", line) for line in label.stdout or ())
            url, token = next(filter(None, links)).groups()
            answer_one(url, token)
            seconds, assets = time.monotonic() - start, check_pages(url)
            wait_until_folded(url, (folder / "data" / "token").read_text().strip())
        finally:
            label.terminate()
            label.communicate(timeout=PATIENCE_SECONDS)
    rows = (folder / "people-clusters.csv").read_text().splitlines()
    require(label.returncode == 0 and len(rows) == len(PEOPLE.splitlines()), "label left no result")
    return f"first answer after {seconds:.0f} s, {assets} files of the pages served, result written"


def check_guide(samewise: Path, folder: Path) -> str:
    """The examples come with the package, and a guide's first command runs on them."""
    run(samewise, "examples", folder=folder)
    listed = run("git", "ls-tree", "-r", "--name-only", "HEAD", "examples", folder=ROOT).split()
    require(all((folder / name).is_file() for name in listed), "an example is missing")
    rows = run(samewise, "cluster", "examples/customers.csv", folder=folder).splitlines()[1:]
    require(bool(rows), "cluster printed no rows")
    return f"{len(listed)} files copied, {len(rows)} rows clustered"


def check(origin: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        samewise = install(origin, folder)
        # The product has packages of these names too, and must not pick up a user's modules.
        for module in ("service", "worker"):
            (folder / f"{module}.py").write_text("raise SystemExit('the wrong module was imported')")
        start = time.monotonic()
        shown = run(samewise, "demo", "--headless", folder=folder).splitlines()
        print(f"{origin}: demo ended after {time.monotonic() - start:.0f} s", *shown[-4:], sep="\n  ")
        print(f"{origin}: examples: {check_guide(samewise, folder)}")
        print(f"{origin}: label: {check_label(samewise, folder)}", flush=True)


if __name__ == "__main__":
    origins = sys.argv[1:] or ["wheel", "git"]
    require(set(origins) <= {"wheel", "git"}, str(__doc__))
    for each in origins:
        check(each)
