# What the Coq scripts share. They source this file, and like it use only what both Linux and macOS have: bash 3.2,
# the options of BSD's tools, and perl.
scripts=$(cd "$(dirname "$0")" && pwd)
build=$scripts/../target/proofs

# Sets the array `files` to the paths, with the certificates of a folder in its place.
# The caller defines `usage` and `refuse PATH REASON`, which exit.
list_certificates() {
  local path file listing
  files=()
  for path in "$@"; do
    if [[ $path == -* ]]; then
      usage
    elif [ -d "$path" ]; then
      listing=$(mktemp)
      find -L "$path" -mindepth 1 -name '.*' -prune -o ! -type d \( -name '*.cert' -o -name '*.zst' \) -print0 |
        LC_ALL=C sort -z >"$listing" || { rm "$listing" && refuse "$path" "the folder cannot be read"; }
      [ -s "$listing" ] || { rm "$listing" && refuse "$path" "the folder holds no certificate"; }
      while IFS= read -r -d '' file; do files+=("$file"); done <"$listing"
      rm "$listing"
    else
      files+=("$path")
    fi
  done
}

# The checker and the reader recurse along lists of options.
raise_stack_limit() { ulimit -s "$(ulimit -H -s)" 2>/dev/null || true; }

# Prints the theorems of some modules of target/proofs, such as theorems/Quick, and what they assume.
# Fails on any assumption that proofs/primitives.txt does not list.
print_theorems() {
  local assumptions=("${@/%/.assumptions}") statements=("${@/%/.statements}")
  "$scripts/build-proofs.sh" "${assumptions[@]}" "${statements[@]}" || exit 1
  echo "Theorems:"
  (cd "$build" && cat "${statements[@]}")
  printf '\nAssumptions:\n%s\n\n' "$(cd "$build" && LC_ALL=C sort -u "${assumptions[@]}" | fmt -w 110)"
}
