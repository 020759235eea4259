#!/usr/bin/env bash
# Verifies certificates in certs/, and fails if the committed table is not what they prove.
#   scripts/check-certs.sh            all of them, against certs/RESULTS.md
#   scripts/check-certs.sh --small    those under 2 MB, against certs/RESULTS-small.md: seconds
#   scripts/check-certs.sh --write    all of them; rewrites both tables, the plot and the checksums
# --small also checks that the large files are the ones that RESULTS.md was written from.
# QGT names the binary to use; by default a release build is made.
set -euo pipefail
cd "$(dirname "$0")/../certs"
if [ -n "${QGT:-}" ]; then qgt=("$(cd .. && realpath "$QGT")"); else qgt=(cargo run --quiet --release --locked --); fi
mapfile -t small < <(find . -name '*.zst' -size -2048k -printf '%f\n' | LC_ALL=C sort)

compare() {
  local table=$1 found
  shift
  found=$("${qgt[@]}" results "$@")
  if ! diff -u "$table" - <<<"$found"; then
    echo "certs/$table is out of date: run scripts/check-certs.sh --write" >&2
    exit 1
  fi
  echo "verified: the certificates prove certs/$table"
}

case "${1:-}" in
  "") compare RESULTS.md . ;;
  --small) sha256sum --check --quiet SHA256SUMS && compare RESULTS-small.md "${small[@]}" ;;
  --write)
    all=$("${qgt[@]}" results . --plot ../docs/img/frontiers.svg)
    echo "$all" >RESULTS.md
    "${qgt[@]}" results "${small[@]}" >RESULTS-small.md
    sha256sum -- *.zst RESULTS.md >SHA256SUMS
    ;;
  *) echo "usage: $0 [--small|--write]" >&2 && exit 2 ;;
esac
