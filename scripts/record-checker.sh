#!/usr/bin/env bash
# Notes in certs/CHECKERS.txt that a checker has accepted some files of certs/. It checks nothing itself:
# check-proofs.sh and coq-verify.sh call it for --record, once they have passed.
#   scripts/record-checker.sh CHECKER FILE...
set -euo pipefail
[ $# -ge 2 ] || { echo "usage: $0 CHECKER FILE..." >&2 && exit 2; }
resolve() { perl -MCwd=abs_path -e 'print abs_path($ARGV[0]) // die "$ARGV[0]: $!\n"' -- "$1"; }
# Linux has the one, and macOS the other.
checksum() { if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1; }

certs=$(resolve "$(dirname "$0")/../certs")
record=$certs/CHECKERS.txt checker=$1
shift

lines=$(grep -sv '^#' "$record" || true)
for file in "$@"; do
  name=$(resolve "$file")
  name=${name#"$certs"/}
  if [[ $name == /* || $name == *[[:space:]]* ]]; then
    echo "$file is not recorded: it is outside certs/, or has a space in its name" >&2
    continue
  fi
  # A new line replaces that of an earlier version of the file.
  lines=$(awk -v name="$name" -v checker="$checker" 'NF && !($2 == name && $3 == checker)' <<<"$lines")
  sum=$(checksum <"$certs/$name")
  lines+=$'\n'"$sum  $name  $checker"
done
{
  echo "# SHA-256, file, and a checker that has accepted those bytes. Written by scripts/record-checker.sh."
  awk NF <<<"$lines" | LC_ALL=C sort -k 2
} >"$record"
echo "certs/CHECKERS.txt is written. Run scripts/check-certs.sh --write to bring the tables up to date." >&2
