import csv
import re
import shutil
import subprocess
from pathlib import Path

import pytest

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_tutorials_commands_end_in_the_clusters_that_it_promises(server, tmp_path):
    script = "\n".join(re.findall(r"```sh\n(.*?)```", TUTORIAL.read_text(), re.DOTALL))
    command = ["bash", "-e", "-o", "pipefail", "-c", script]
    ran = subprocess.run(command, env=server.env, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr

    clusters = {}
    for row in csv.DictReader((tmp_path / "clusters.csv").read_text().splitlines()):
        clusters.setdefault(row["cluster_id"], []).append(row["id"])
    assert sorted(clusters.values()) == [["1", "2", "6"], ["3", "4"], ["5"]]
    assert "/annotate#firms." in ran.stdout
