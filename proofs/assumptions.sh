# Prints the full name of everything that the theorems of a compiled file assume, and fails unless primitives.txt
# lists each. The Makefile runs this.
#   bash assumptions.sh FILE.v COMPILER...
set -euo pipefail
file=$1
shift
module=Qgt.$(tr / . <<<"${file%.v}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

theorems=$(sed -n "s/^Theorem \([A-Za-z0-9_']*\).*/$module.\1,/p" "$file")
[ -n "$theorems" ] || { echo "$file has no theorem" >&2 && exit 1; }
preamble="Require $module. Set Printing Width 1000."

# Each entry starts a line. A heading other than `Axioms:` is taken for a name, and so makes the check fail.
echo "$preamble Definition everything := ($theorems tt). Print Assumptions everything." >"$scratch/Short.v"
answer=$("$@" "$scratch/Short.v")
[ "$answer" != "Closed under the global context" ] || exit 0
short=$(awk '/^[^ ]/ && $0 != "Axioms:" { print $1 }' <<<"$answer")

# Coq prints the shortest name that it can, and any file may have a module `Uint63`. Only a full name tells whose it is.
{ echo "$preamble" && sed 's/.*/About &./' <<<"$short"; } >"$scratch/Full.v"
full=$("$@" "$scratch/Full.v" | awk '/^Expands to: / { print $4 }')

if foreign=$(grep -vxF -f primitives.txt <<<"$full") || [ "$(grep -c . <<<"$full")" != "$(grep -c . <<<"$short")" ]; then
  echo "$file assumes what is not among Coq's primitive integers and arrays:" ${foreign:-$short} >&2
  exit 1
fi
echo "$full"
