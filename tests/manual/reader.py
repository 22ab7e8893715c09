"""Follows a page of the manual as its reader would, against a running service."""

import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

from click.testing import CliRunner

from service.cli import main
from tests.stack import PATIENCE_SECONDS, SAMEWISE

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def follow(page, while_labelling=lambda project: None):
    """Run the page's `sh` blocks, and return what they printed."""
    printed = ""
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        program, *arguments = map(os.path.expandvars, shlex.split(line, comments=True))
        if arguments[0] in ("create", "label") or arguments[:2] == ["oracle", "simulated"]:
            arguments += ["--seed", "0"]
        if program != "samewise":
            printed += subprocess.run(
                [program, *arguments], capture_output=True, text=True, check=True
            ).stdout
        elif arguments[0] == "label":
            printed += label(arguments, while_labelling)
        else:
            printed += samewise(*arguments)
    return printed


def samewise(*arguments):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def label(arguments, while_labelling):
    """A simulated person answers rightly until the result is written, and then presses Ctrl-C."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([*SAMEWISE, *arguments], **pipes) as process:
        try:
            printed = read_until(process, "Dashboard")
            project = re.search(r"#/projects/([\w-]+)", printed)[1]
            samewise(
                "oracle", "simulated", project, "--truth", f"examples/truth/{project}.csv", "--noise", "0"
            )
            printed += read_until(process, "Wrote")
            while_labelling(project)
        finally:
            process.send_signal(signal.SIGINT)
            rest, _ = process.communicate(timeout=PATIENCE_SECONDS)
    assert process.returncode == 0, printed + rest
    return printed + rest


def read_until(process, start):
    printed = ""
    for line in process.stdout:
        printed += line
        if line.startswith(start):
            return printed
    raise AssertionError(printed)
