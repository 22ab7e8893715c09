#!/bin/sh
# Checks the compose file against the Compose Specification's schema, which check-jsonschema ships.
set -eu
cd "$(dirname "$0")/.."

tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
python3 -m venv "$tools"
"$tools/bin/pip" install --quiet check-jsonschema
"$tools/bin/check-jsonschema" --builtin-schema vendor.compose-spec compose.yaml
