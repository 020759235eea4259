#!/usr/bin/env bash
# Checks certificates with the checker that is extracted from proofs/, and builds it if need be.
#   scripts/coq-verify.sh PATH...             links the files; a folder stands for its *.cert and *.zst files
#   scripts/coq-verify.sh --apart PATH...     checks each file on its own
#   scripts/coq-verify.sh --record PATH...    also notes the files in certs/CHECKERS.txt, if all are accepted
# Of linked files, JOBS are checked at a time; by default one for each core.
# Exit 0 if every file is a complete proof, and 1 if not. Exit 2, with no verdict, for bad usage, a missing tool, or
# a checker whose proof fails or assumes more than Coq's own integers and arrays.
set -euo pipefail
source "$(dirname "$0")/coq-common.sh"
usage() { echo "usage: $0 [--apart|--record] PATH..." >&2 && exit 2; }
refuse() { echo "c $1: rejected: $2" && echo "s NOT VERIFIED" && exit 1; }

mode=
case "${1:-}" in --apart | --record) mode=$1 && shift ;; esac
[ $# -gt 0 ] || usage
list_certificates "$@"

"$scripts/build-proofs.sh" checker/Check.assumptions extracted/verify || exit 2
raise_stack_limit
export JOBS=${JOBS:-$(getconf _NPROCESSORS_ONLN)}
command=("$build/extracted/verify")
[ "$mode" != --apart ] || command+=(--apart)
"${command[@]}" "${files[@]}" || exit 1
[ "$mode" != --record ] || "$scripts/record-checker.sh" coq-extracted "${files[@]}"
