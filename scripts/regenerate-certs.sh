#!/usr/bin/env bash
# Proves everything in certs/ again from cold, and rewrites the results table and the plot.
#   scripts/regenerate-certs.sh small    the tables through eight tests, A(10) and the thin cells: a minute
#   scripts/regenerate-certs.sh large    the nine-test frontier and A(11): about an hour on two cores
# QGT names the binary. STORE names the directory in which `large` keeps its work, so that it can resume.
# `large` needs the zstd command, whose highest levels keep certs/ small.
set -euo pipefail
cd "$(dirname "$0")/.."
if [ -n "${QGT:-}" ]; then qgt=("$QGT"); else qgt=(cargo run --quiet --release --locked --); fi

small() {
  for k in 1 2 3 4 5 6 7 8; do
    "${qgt[@]}" frontier --k "$k" --cert "certs/frontier-$k.cert.zst"
  done
  "${qgt[@]}" threshold --k 10 --cert certs/threshold-10.cert.zst
  "${qgt[@]}" frontier --k 10 --m 1..9 --cert certs/frontier-10-thin.cert.zst
  "${qgt[@]}" frontier --k 11 --m 1..6 --cert certs/frontier-11-thin.cert.zst
}

large() {
  local store=${STORE:-target/store}
  # The upper bound on A(11) rests on the frontier's refutations, so the two share one file.
  "${qgt[@]}" frontier --k 9 --store "$store" --format csv |
    awk -F, 'NR > 1 { print $3 ":" $2, 9; print $3 + 1 ":" $2, 9; m = $2 + 1 } END { print m ":" m, 9; print "K331 11" }' |
    "${qgt[@]}" solve --batch - --store "$store" --cert "$store/frontier-9.cert"
  zstd --force -19 --long=27 -T0 "$store/frontier-9.cert" -o certs/frontier-9.cert.zst
  "${qgt[@]}" solve K328 --k 11 --store "$store" --cert certs/clique-328.cert.zst
}

case "${1:-}" in
  small | large) mkdir -p certs && "$1" ;;
  *) echo "usage: $0 small|large" >&2 && exit 2 ;;
esac
"${qgt[@]}" results certs >certs/RESULTS.md
"${qgt[@]}" plot certs --output docs/img/frontiers.svg
