#!/usr/bin/env bash
# Has Coq's kernel prove A(K) = N from certificates that may rest on each other, and prints the theorem.
#   scripts/prove-threshold.sh K N PATH...    a folder stands for its *.cert and *.zst files
# Only the steps that the theorem needs are checked, in pieces of about PIECE_HINTS hints. JOBS pieces are checked at
# a time; by default one for each core. After an interrupt, the same command goes on from those that were finished.
# Exit 0 if the theorem is proved, 1 if not, and 2 for bad usage or a missing tool.
set -euo pipefail
source "$(dirname "$0")/coq-common.sh"
usage() { echo "usage: $0 K N PATH..." >&2 && exit 2; }
refuse() { echo "$1: $2" >&2 && exit 1; }

number='^(0|[1-9][0-9]{0,3})$'
[[ $# -ge 3 && $1 =~ $number && $2 =~ $number && ${PIECE_HINTS:=3000000} =~ ^[0-9]{1,15}$ ]] || usage
budget=$1 size=$2
shift 2
list_certificates "$@"

"$scripts/build-proofs.sh" extracted/pack_threshold kernel/Link.vo || exit 2
raise_stack_limit
mkdir -p "$build/data"
# The names of the modules, each after those that it rests on.
pieces=($("$build/extracted/pack_threshold" "$build/data" "$PIECE_HINTS" "$budget" "$size" "${files[@]}")) || exit 1

# The last pieces have the most tests or records. They go first, so that no long one is left to run alone at the end.
last_first=($(printf 'data/%s.vo\n' "${pieces[@]}" | perl -e 'print reverse <>'))
"$scripts/build-proofs.sh" "${last_first[@]}" || exit 1

theorem=data/threshold_${budget}_is_$size
cat >"$build/$theorem.v" <<EOF
From Qgt Require Import Game Link.
From Qgt Require ${pieces[*]}.
Theorem threshold_$budget : threshold $budget $size.
Proof. apply (threshold_by ($(printf '%s.piece :: ' "${pieces[@]}") nil)). vm_compute. reflexivity. Qed.
EOF
print_theorems "$theorem"
echo "Coq's kernel has checked that A($budget) = $size. It assumes only its integers and arrays."
