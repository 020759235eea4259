#!/usr/bin/env bash
# Proves everything in certs/ again from cold, and rewrites the results table and the plot.
#   scripts/regenerate-certs.sh small    the tables through eight tests, A(10) and the thin cells: a minute
#   scripts/regenerate-certs.sh large    the nine-test frontier, K328 and K331: about an hour on two cores
#   scripts/regenerate-certs.sh eleven   A(11) = 329, from the files above: eight minutes
#   scripts/regenerate-certs.sh beyond   the bounds on A(12) and A(13), from the files above: two minutes
#   scripts/regenerate-certs.sh cells    the ten-test bounds, and the cells that rest on receipts: a quarter of an hour
# QGT names the binary. STORE names the directory in which `large` keeps its work, so that it can resume.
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
  "${qgt[@]}" solve K331 --k 11 --cert certs/clique-331.cert.zst
  # The time limit leaves the dearest cells open, which is exit 3. How far it gets depends on the machine.
  "${qgt[@]}" frontier --k 9 --store "$store" --time-limit 420 --grace 3600 \
    --cert certs/frontier-9.cert.zst || [ $? = 3 ]
  printf '%s\n' 97:93 293:23 203:40 111:81 |
    "${qgt[@]}" solve --batch - --k 9 --store "$store" --cert target/frontier-9-hard-1.cert.zst
  "${qgt[@]}" shrink target/frontier-9-hard-1.cert.zst --cert certs/frontier-9-hard-1.cert.zst
  printf '%s\n' 153:57 168:51 114:79 106:85 |
    "${qgt[@]}" solve --batch - --k 9 --store "$store" --cert certs/frontier-9-hard-2.cert.zst
  printf '%s\n' 192:43 98:92 |
    "${qgt[@]}" solve --batch - --k 9 --store "$store" --cert certs/frontier-9-hard-3.cert.zst
  printf '%s\n' 249:30 215:37 211:38 |
    "${qgt[@]}" solve --batch - --k 9 --threads 1 --lemmas certs/frontier-8.cert.zst --cite-lemmas \
      --cert target/frontier-9-hard-4.cert.zst
  "${qgt[@]}" shrink target/frontier-9-hard-4.cert.zst --cert certs/frontier-9-hard-4.cert.zst
  "${qgt[@]}" solve K328 --k 11 --store "$store" --cert certs/clique-328.cert.zst
}

# The search does not soon find K329 unaided. So this goes up the strategy's hardest branch, from eight tests.
clique_329() {
  local solve=("${qgt[@]}" solve --threads 1) branch=target/branch
  "${solve[@]}" 56:30,55:28,40:31,76:13 --k 8 --cert "$branch-8.cert"
  "${solve[@]}" 85:84,107:53 --k 9 --lemmas "$branch-8.cert" --cert "$branch-9.cert"
  "${solve[@]}" 192:137 --k 10 --lemmas "$branch-9.cert" --lemmas certs/frontier-9.cert.zst --cert "$branch-10.cert"
  "${solve[@]}" K329 --k 11 --lemmas "$branch-10.cert" --lemmas certs/threshold-10.cert.zst \
    --cert certs/clique-329.cert.zst
}

eleven() {
  local lemmas=() file found=target/clique-330.cert.zst
  clique_329
  for file in certs/{frontier-8,threshold-10,frontier-9,frontier-9-hard-{1,2,3}}.cert.zst; do
    lemmas+=(--lemmas "$file")
  done
  "${qgt[@]}" solve K330 --k 11 --threads 1 --cite-lemmas "${lemmas[@]}" --cert "$found"
  "${qgt[@]}" shrink "$found" --cert certs/clique-330.cert.zst
}

# extend K ITEMS MORE: a strategy in K tests for the stored clique of ITEMS and MORE items.
extend() {
  local mixed=target/mixed.cert items=$(($2 + $3))
  # With one thread the search is repeatable. Near the boundary, another run of the shortcut may miss this strategy.
  "${qgt[@]}" solve "$2:$3" --k $(($1 - 1)) --threads 1 --cert "$mixed"
  "${qgt[@]}" solve "K$items" --k "$1" --threads 1 --lemmas "certs/clique-$2.cert.zst" --lemmas "$mixed" \
    --cert "certs/clique-$items.cert.zst"
}

beyond() {
  extend 12 329 231
  extend 13 560 389
  local lemmas=(--lemmas certs/clique-331.cert.zst --lemmas certs/frontier-8.cert.zst --lemmas certs/threshold-10.cert.zst)
  "${qgt[@]}" solve K569 --k 12 --threads 1 --cite-lemmas "${lemmas[@]}" --cert certs/clique-569.cert.zst
  "${qgt[@]}" solve K978 --k 13 --threads 1 --cite-lemmas --lemmas certs/clique-569.cert.zst "${lemmas[@]}" \
    --cert certs/clique-978.cert.zst
}

cells() {
  local store=${STORE:-target/store} found=target/frontier-10-bounds.cert.zst job
  rm -f certs/frontier-10-bounds.cert.zst
  "${qgt[@]}" frontier --k 10 --m 10.. --within 5 --lemmas certs/ --cite-lemmas --store "$store-10" --cert "$found"
  "${qgt[@]}" shrink "$found" --cert certs/frontier-10-bounds.cert.zst
  # The job files and their lemmas are the questions, and stay. Only the jobs that have a receipt are run again.
  for job in certs/frontier-*-cells/*.receipt; do
    "${qgt[@]}" job "${job%.receipt}.job"
  done
  # At nine tests the strategies are stored elsewhere, and these files only cite them.
  rm -f certs/frontier-9-cells/[0-9]*.cert.zst
}

case "${1:-}" in
  small | large | eleven | beyond | cells) mkdir -p certs target && "$1" ;;
  *) echo "usage: $0 small|large|eleven|beyond|cells" >&2 && exit 2 ;;
esac
scripts/check-certs.sh --write
