#!/usr/bin/env bash
# Proves everything in certs/ again from cold, and rewrites the results table and the plot.
#   scripts/regenerate-certs.sh small    the tables through eight tests, A(10) and the thin cells: a minute
#   scripts/regenerate-certs.sh thin     more thin cells of eleven and twelve tests: ten minutes
#   scripts/regenerate-certs.sh large    the nine-test frontier, K328 and K331: half an hour on two cores
#   scripts/regenerate-certs.sh eleven   A(11) = 329, from the files above: ten minutes
#   scripts/regenerate-certs.sh beyond   the bounds on A(12) and A(13), from the files above: three minutes
#   scripts/regenerate-certs.sh cells    the ten-test bounds, and new folders of the cells that rest on receipts: half an hour
# QGT names the binary. STORE names the directory in which `large` and `cells` keep their work, so that they can resume.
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

# shrunk NAME ARGUMENTS...: stores the proof that qgt finds with these arguments, shrunk.
shrunk() {
  local name=$1.cert.zst
  shift
  "${qgt[@]}" "$@" --cert "target/$name"
  "${qgt[@]}" shrink "target/$name" --cert "certs/$name"
}

thin() {
  shrunk frontier-11-m7-10 frontier --k 11 --m 7..10
  shrunk frontier-12-m5-6 frontier --k 12 --m 5..6
}

large() {
  local store=${STORE:-target/store}
  "${qgt[@]}" solve K331 --k 11 --cert certs/clique-331.cert.zst
  # The time limit leaves the dearest cells open, which is exit 3. How far it gets depends on the machine.
  "${qgt[@]}" frontier --k 9 --store "$store" --time-limit 420 --grace 3600 \
    --cert certs/frontier-9.cert.zst || [ $? = 3 ]
  printf '%s\n' 97:93 293:23 203:40 111:81 |
    shrunk frontier-9-hard-1 solve --batch - --k 9 --store "$store"
  printf '%s\n' 153:57 168:51 114:79 106:85 |
    "${qgt[@]}" solve --batch - --k 9 --store "$store" --cert certs/frontier-9-hard-2.cert.zst
  printf '%s\n' 192:43 98:92 |
    "${qgt[@]}" solve --batch - --k 9 --store "$store" --cert certs/frontier-9-hard-3.cert.zst
  printf '%s\n' 249:30 215:37 211:38 |
    shrunk frontier-9-hard-4 solve --batch - --k 9 --threads 1 --lemmas certs/frontier-8.cert.zst --cite-lemmas
  # Fewer LPs of branches make the search a little longer, and the shrunk proof two fifths smaller.
  printf '%s\n' 140:63 142:62 144:61 146:60 207:39 266:27 |
    shrunk frontier-9-hard-5 solve --batch - --k 9 --threads 1 -C branch-lp-work=2000 --lemmas certs/frontier-8.cert.zst \
      --cite-lemmas
  "${qgt[@]}" solve K328 --k 11 --store "$store" --cert certs/clique-328.cert.zst
}

eleven() {
  local lemmas=() file
  "${qgt[@]}" solve K329 --k 11 --threads 1 --cert certs/clique-329.cert.zst
  for file in certs/{frontier-8,threshold-10,frontier-9,frontier-9-hard-{1,2,3}}.cert.zst; do
    lemmas+=(--lemmas "$file")
  done
  shrunk clique-330 solve K330 --k 11 --threads 1 --cite-lemmas "${lemmas[@]}"
}

# extend K ITEMS MORE [OPTION...]: a strategy in K tests for the stored clique of ITEMS and MORE items.
extend() {
  local mixed=target/mixed.cert items=$(($2 + $3))
  # With one thread the search is repeatable. Near the boundary, another run of the shortcut may miss this strategy.
  "${qgt[@]}" solve "$2:$3" --k $(($1 - 1)) --threads 1 --cert "$mixed" "${@:4}"
  "${qgt[@]}" solve "K$items" --k "$1" --threads 1 --lemmas "certs/clique-$2.cert.zst" --lemmas "$mixed" \
    --cert "certs/clique-$items.cert.zst"
}

beyond() {
  extend 12 329 231
  extend 13 560 389
  local persistent=(-C annealing-runs=4 -C short-work=1000000)
  extend 12 329 232 "${persistent[@]}"
  extend 13 561 396 "${persistent[@]}"
  local lemmas=(--lemmas certs/clique-331.cert.zst --lemmas certs/frontier-8.cert.zst --lemmas certs/threshold-10.cert.zst)
  "${qgt[@]}" solve K569 --k 12 --threads 1 --cite-lemmas "${lemmas[@]}" --cert certs/clique-569.cert.zst
  "${qgt[@]}" solve K978 --k 13 --threads 1 --cite-lemmas --lemmas certs/clique-569.cert.zst "${lemmas[@]}" \
    --cert certs/clique-978.cert.zst
}

# campaign K FIRST LAST: a new folder with one job for each of these cells. Job 1 has m = FIRST.
campaign() {
  "${qgt[@]}" split --frontier --k "$1" --m "$2..$3" --jobs $(($3 - $2 + 1)) --lemmas certs/ --cite-lemmas --receipts \
    --out "certs/frontier-$1-cells"
}

cells() {
  local store=${STORE:-target/store} job
  # The lemmas of a campaign cite the very bounds that it was split from, and a new search finds others.
  rm -rf certs/frontier-10-bounds.cert.zst certs/frontier-9-m24.cert.zst certs/frontier-10-cells
  # The committed bounds happen to hold this refutation. New ones need not.
  "${qgt[@]}" solve 286:24 --k 9 --lemmas certs/frontier-8.cert.zst --cite-lemmas --cert certs/frontier-9-m24.cert.zst
  shrunk frontier-10-bounds frontier --k 10 --m 10.. --within 5 --lemmas certs/ --cite-lemmas --store "$store-10"

  campaign 10 10 25
  for job in certs/frontier-10-cells/{1..9}.job; do "${qgt[@]}" job "$job"; done
}

case "${1:-}" in
  small | thin | large | eleven | beyond | cells) mkdir -p certs target && "$1" ;;
  *) echo "usage: $0 small|thin|large|eleven|beyond|cells" >&2 && exit 2 ;;
esac
scripts/check-certs.sh --write
