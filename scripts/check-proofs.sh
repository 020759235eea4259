#!/usr/bin/env bash
# Builds proofs/, has Coq's kernel check the theorems, and prints them with their assumptions.
#   scripts/check-proofs.sh             all of proofs/theorems/
#   scripts/check-proofs.sh --quick     only Quick.v: the frontiers through seven tests, and A(0) to A(9)
#   scripts/check-proofs.sh --record    all of them, and notes their files in certs/CHECKERS.txt
# It fails on any assumption beyond Coq's own primitive integers and arrays, which proofs/primitives.txt lists.
set -euo pipefail
source "$(dirname "$0")/coq-common.sh"

case "$*" in
  "" | --record) modules=(theorems/Quick theorems/Slow) ;;
  --quick) modules=(theorems/Quick) ;;
  *) echo "usage: $0 [--quick|--record]" >&2 && exit 2 ;;
esac
"$scripts/build-proofs.sh" "${modules[@]/%/.vo}"
print_theorems "${modules[@]}" checker/Check

cd "$scripts/../proofs"
sources=("${modules[@]/%/.v}")
count=$(cat "${sources[@]}" | grep -c '^Theorem ')
echo "Coq's kernel has checked $count theorems and the checker's own. They assume only its integers and arrays."

if [ "$*" = --record ]; then
  files=()
  for name in $(grep -ohE '[[:alnum:]_]+\.data' "${sources[@]}" | tr _ -); do
    files+=("../certs/${name%.data}.cert.zst")
  done
  "$scripts/record-checker.sh" coq-kernel "${files[@]}"
fi
