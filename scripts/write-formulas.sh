#!/usr/bin/env bash
# Writes a graded family of CNF and OPB files with certified answers, for people who benchmark solvers.
#   scripts/write-formulas.sh DIR [K]               grades 2 to K; by default 6, at most 7
#   scripts/write-formulas.sh DIR --competition     the compressed family that docs/competition.md describes
# A grade is a number of tests. DIR/manifest.csv lists each file with its answer and its certificate.
# QGT names the binary to use; by default a release build is made.
set -euo pipefail

refuse() { echo "$0: $1" >&2 && exit 2; }
{ [ $# -ge 1 ] && [ $# -le 2 ] && [[ $1 != -* ]]; } || refuse "usage: $0 DIR [K | --competition]"
root=$(dirname "$0")/.. folder=$1 last=${2:-6}
[[ $last == [2-7] || $last == --competition ]] || refuse "K is a number of tests from 2 to 7, not '$last'"
[ -z "$(ls -A -- "$folder" 2> /dev/null)" ] || refuse "$folder is not an empty folder"
if [ -n "${QGT:-}" ]; then
    qgt=("$QGT")
else
    qgt=(cargo run --quiet --release --locked --manifest-path "$root/Cargo.toml" --)
fi
# Past this grade `vertex` is hopeless for every solver, and its files are huge.
last_by_vertices=5

# Proves that n:m in k tests has the given status. Sets `name` and `answer` for its formulas.
certify() {
    local n=$1 m=$2 k=$3 status=$4
    name=k$k-${n}x$m
    # The last line is printed only once the verifier has accepted the certificate.
    if [ "$("${qgt[@]}" solve "$n:$m" --k "$k" --cert "$folder/$name.cert.zst" | tail -n 1)" != "s $status" ]; then
        echo "$0: qgt did not certify that $n:$m is $status in $k tests" >&2
        exit 1
    fi
    if [ "$status" = SOLVABLE ]; then answer=SAT; else answer=UNSAT; fi
}

# Writes one formula of the state that was last certified, and its row of the manifest.
write_formula() {
    local state=$1 k=$2 encoding=$3 suffix=$4 further_columns=${5:-} file size
    file=$name-$encoding.$suffix
    "${qgt[@]}" encode "$state" --k "$k" --encoding "$encoding" --output "$folder/$file"
    # Both headers start with the numbers of the variables and of the constraints.
    size=$(gzip -d -c -f "$folder/$file" | grep -E '^(p cnf|\* #variable=)' | grep -o -E '[0-9]+' | paste -s -d , - |
        cut -d , -f 1,2)
    echo "$file,$k,$state,$encoding,$size,$answer,$name.cert.zst$further_columns" >> "$folder/manifest.csv"
}

write_state() {
    local n=$1 m=$2 k=$3 encodings=(count) encoding suffix
    certify "$@"
    if [ "$k" -le "$last_by_vertices" ]; then encodings+=(vertex); fi
    for encoding in "${encodings[@]}"; do
        for suffix in cnf opb; do write_formula "$n:$m" "$k" "$encoding" "$suffix"; done
    done
}

write_grades() {
    local k frontier cells m n
    echo "$columns" > "$folder/manifest.csv"
    for ((k = 2; k <= last; k++)); do
        # The largest solvable n:m and the next: for the m at the diagonal, and for half of it.
        frontier=$("${qgt[@]}" frontier --k "$k" --format csv 2> /dev/null | grep "^$k,")
        cells=$(($(wc -l <<< "$frontier")))
        while IFS=, read -r _ m n _; do
            if [ "$m" = "$cells" ] || [ "$m" = $((cells / 2)) ]; then
                write_state "$n" "$m" "$k" SOLVABLE
                write_state $((n + 1)) "$m" "$k" UNSOLVABLE
            fi
        done <<< "$frontier"
        echo "grade $k is written" >&2
    done
}

write_competition() {
    local state k status seconds
    echo "$columns,cadical_seconds" > "$folder/manifest.csv"
    tail -n +2 "$root/instances/competition.csv" | while IFS=, read -r state k status seconds; do
        certify "${state%:*}" "${state#*:}" "$k" "$status" < /dev/null
        write_formula "$state" "$k" count cnf.gz ",$seconds" < /dev/null
    done
    cp "$root/docs/competition.md" "$folder/README.md"
}

columns=file,k,state,encoding,variables,constraints,answer,certificate
mkdir -p -- "$folder"
if [ "$last" = --competition ]; then write_competition; else write_grades; fi
echo "$(($(wc -l < "$folder/manifest.csv") - 1)) formulas, listed in $folder/manifest.csv"
