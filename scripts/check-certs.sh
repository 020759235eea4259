#!/usr/bin/env bash
# Verifies every certificate in certs/, and fails if certs/RESULTS.md is not the table that they prove.
# QGT names the binary to use; by default a release build is made.
set -euo pipefail
cd "$(dirname "$0")/.."

table=$(mktemp)
trap 'rm -f "$table"' EXIT
if [ -n "${QGT:-}" ]; then qgt=("$QGT"); else qgt=(cargo run --quiet --release --locked --); fi

"${qgt[@]}" results certs >"$table"
if ! diff -u certs/RESULTS.md "$table"; then
  echo "certs/RESULTS.md is out of date: run 'qgt results certs > certs/RESULTS.md'" >&2
  exit 1
fi
echo "certs/ is verified, and certs/RESULTS.md is its table"
