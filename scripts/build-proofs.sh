#!/usr/bin/env bash
# Builds targets of proofs/Makefile in target/proofs. The other Coq scripts call this.
#   scripts/build-proofs.sh TARGET...
# JOBS is the number of files to compile at a time; by default one for each core.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD build=$PWD/target/proofs

# Rocq 9 may come without the commands of its old name.
coqc=coqc coqdep=coqdep
if ! command -v coqc >/dev/null && command -v rocq >/dev/null; then
  coqc="rocq compile" coqdep="rocq dep"
fi
for tool in "${coqc% *}" "${coqdep% *}" ocamlopt make zstd perl; do
  if ! command -v "$tool" >/dev/null; then
    echo "$tool is missing. The proofs need Coq 8.16 or Rocq, OCaml 4.13, or later versions; and make, zstd and perl." >&2
    echo "On Debian: apt-get install coq libcoq-stdlib ocaml make zstd" >&2
    exit 2
  fi
done

# Two builds at a time would overwrite each other's files. The lock lasts until the descriptor is closed.
mkdir -p "$build"
exec 9<>"$build/lock"
perl -e 'use Fcntl ":flock";
  exit if flock STDIN, LOCK_EX | LOCK_NB;
  warn "Waiting for another build in target/proofs.\n";
  flock STDIN, LOCK_EX or die "cannot lock target/proofs: $!\n"' <&9

# Copy only what differs, so that make sees by content what has changed. Remove what is no longer a source.
cd proofs
find . -type f | while read -r file; do
  cmp -s "$file" "$build/$file" || { mkdir -p "$build/${file%/*}" && cp "$file" "$build/$file"; }
done
cd "$build"
find . -name '*.v' ! -path './data/*' | while read -r file; do
  [ -e "$root/proofs/$file" ] || rm -f "$file" "${file}o" library.d
done

# One version of a compiler cannot read what another has written.
versions=$($coqc --version && ocamlopt -version)
{ [ -f versions ] && [ "$(cat versions)" = "$versions" ]; } || echo "$versions" >versions

# The certificates are reached through a link, since make cannot take a path with spaces.
ln -sfn "$root/certs" certs
ulimit -s "$(ulimit -H -s)" 2>/dev/null || true
make --silent --jobs "${JOBS:-$(getconf _NPROCESSORS_ONLN)}" CERTS=certs COQC="$coqc" COQDEP="$coqdep" "$@" >&2
