#!/usr/bin/env bash
# Verifies certificates in certs/, and fails if the committed table or index is not what they prove.
#   scripts/check-certs.sh            all of them, against certs/RESULTS.md
#   scripts/check-certs.sh --small    those under 2 MB, lemmas included, against certs/RESULTS-small.md: seconds
#   scripts/check-certs.sh --write    all of them; rewrites the index, both tables, the plot and the checksums
# Both checks compare certs/INDEX.txt, which is built into qgt, with the statements of all the files.
# --small also checks that the large files are the ones that RESULTS.md was written from.
# QGT names the binary to use; by default a release build is made.
set -euo pipefail
cd "$(dirname "$0")/../certs"
if [ -n "${QGT:-}" ]; then
  case $QGT in /*) qgt=("$QGT") ;; *) qgt=("$PWD/../$QGT") ;; esac
else
  qgt=(cargo run --quiet --release --locked --)
fi
if command -v sha256sum >/dev/null; then sha256=(sha256sum); else sha256=(shasum -a 256); fi
index=(lookup --from . --format index)

# Sets `of_small` to the arguments for the table of the small files. It reads an index, which has the size of each file
# together with all that it rests on.
choose_small() {
  local file files
  files=$(awk '$1 == "file" && $2 == "stored" && $3 < 2097152 { print $5 }' | LC_ALL=C sort)
  of_small=(results)
  while read -r file; do [ -z "$file" ] || of_small+=("$file"); done <<<"$files"
}

# compare FILE ARGUMENTS...: the file must be what qgt prints.
compare() {
  local file=$1 found
  shift
  found=$("${qgt[@]}" "$@")
  if ! diff -u "$file" - <<<"$found"; then
    echo "certs/$file is out of date: run scripts/check-certs.sh --write" >&2
    exit 1
  fi
  echo "certs/$file agrees with the certificates"
}

case "${1:-}" in
  "")
    compare INDEX.txt "${index[@]}"
    compare RESULTS.md results .
    ;;
  --small)
    "${sha256[@]}" -c SHA256SUMS | sed '/: OK$/d'
    compare INDEX.txt "${index[@]}"
    choose_small <INDEX.txt
    compare RESULTS-small.md "${of_small[@]}"
    ;;
  --write)
    # Nothing is written until everything is verified. The index comes last, since changing it rebuilds qgt.
    all=$("${qgt[@]}" results . --plot ../docs/img/frontiers.svg)
    statements=$("${qgt[@]}" "${index[@]}")
    choose_small <<<"$statements"
    small=$("${qgt[@]}" "${of_small[@]}")
    echo "$all" >RESULTS.md
    echo "$small" >RESULTS-small.md
    echo "$statements" >INDEX.txt
    find . -type f \( -name '*.zst' -o -name '*.cert' -o -name '*.receipt' \) | cut -c 3- | LC_ALL=C sort |
      tr '\n' '\0' | xargs -0 "${sha256[@]}" -- INDEX.txt RESULTS.md >SHA256SUMS
    ;;
  *) echo "usage: $0 [--small|--write]" >&2 && exit 2 ;;
esac
