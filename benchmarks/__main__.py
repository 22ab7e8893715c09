"""List the benchmarks. Each runs as `python -m NAME`, and `--help` gives its flags."""

import ast
from pathlib import Path

for group in ("accuracy", "speed", "service", "peers"):
    for path in sorted((Path(__file__).parent / group).glob("[a-z]*.py")):
        source = path.read_text(encoding="utf-8")
        if '__name__ == "__main__"' in source:  # Read, not imported: some need an environment of their own.
            summary = (ast.get_docstring(ast.parse(source)) or "").partition("\n")[0]
            print(f"benchmarks.{group}.{path.stem}\n    {summary}")
