"""What each mechanism of `bayes` and its priors earns: switch it off, or halve and double a constant.

    python -m benchmarks.accuracy.ablation --data FOLDER [NAME ...] [--constants] [--suites ...] [--seeds 3]

A variant is a copy of the source with one edit, so the product has no switches. A NAME is part of the name of
a mechanism, or with --constants of "file:CONSTANT". Each figure is a cost over that of the unedited source:
the geometric mean over the suite's cases and seeds. A star marks one that is over 2 standard errors from 1.
"""

import argparse
import ast
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.support.mechanisms import MECHANISMS, Edit
from benchmarks.support.suites import SUITES

ROOT = Path(__file__).parents[2]
ENGINE = Path("samewise/engine")


def constants():
    """Yield a halving and a doubling of every number that a module of the method names."""
    for folder in ("bayes", "priors"):
        for path in sorted((ROOT / ENGINE / folder).rglob("*.py")):
            source, file = path.read_text(encoding="utf-8"), str(path.relative_to(ROOT / ENGINE))
            for statement in ast.parse(source).body:
                for name, value in numbers_in(statement):
                    old = ast.get_source_segment(source, statement)
                    for new in (max(value // 2, 1) if isinstance(value, int) else value / 2, value * 2):
                        yield f"{file}:{name}={new}", Edit(file, old, f"{old}\n{name} = {new!r}")


def numbers_in(statement):
    if not isinstance(statement, ast.Assign):
        return
    target, value = statement.targets[0], statement.value
    names, values = (part.elts if isinstance(part, ast.Tuple) else [part] for part in (target, value))
    for name, number in zip(names, values, strict=True) if len(names) == len(values) else ():
        if ast.unparse(number).lstrip("-")[0].isdigit() and isinstance(number, ast.Constant | ast.UnaryOp):
            yield name.id, ast.literal_eval(number)


def costs(edit, suites, options):
    """Run the suites in a copy of the source. Kernels that the edit does not reach stay compiled."""
    with tempfile.TemporaryDirectory() as folder:
        for package in ("samewise", "benchmarks"):
            shutil.copytree(ROOT / package, Path(folder, package))
        if edit:
            edit.apply(Path(folder) / ENGINE)
        arguments = [str(options.data.resolve()), str(options.seeds), *suites]
        command = [sys.executable, "-m", "benchmarks.support.suites", *arguments]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode and not edit:
        raise SystemExit(done.stderr)
    return None if done.returncode else json.loads(done.stdout)


def compared(found, baseline):
    for figure, values in found.items():
        logs = np.log(np.divide(values, baseline[figure]))
        error = logs.std(ddof=1) / len(logs) ** 0.5
        yield f"{figure} {np.exp(logs.mean()):.2f}{'*' if abs(logs.mean()) > 2 * error else ''}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=[""], metavar="NAME")
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--constants", action="store_true")
    parser.add_argument("--suites", nargs="+", choices=SUITES, help="by default, all that an edit can reach")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--list", action="store_true", help="name the variants, and run none")
    options = parser.parse_args()
    variants = dict(constants()) if options.constants else MECHANISMS
    chosen = {name: edit for name, edit in variants.items() if any(part in name for part in options.names)}
    if options.list:
        print(*chosen, sep="\n")
        return
    suites = {name: options.suites or edit.suites or list(SUITES) for name, edit in chosen.items()}
    baseline = costs(None, set().union(*suites.values()), options)
    for name, edit in chosen.items():
        found = costs(edit, suites[name], options)
        print(f"{name:28}", *(compared(found, baseline) if found else ["fails"]), sep="  ", flush=True)


if __name__ == "__main__":
    main()
