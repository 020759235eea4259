#!/usr/bin/env bash
# Measures the encodings against the native search. It rewrites instances/comparison.csv, the plot, and the two
# tables of docs/encodings.md. Times are processor time, so the machine need not be quiet.
#   scripts/compare-sat.sh            both tables: about a quarter of an hour
#   scripts/compare-sat.sh depths     only that of the depths: about two minutes
#   scripts/compare-sat.sh encodings  only the other
# QGT names the binary, by default target/release/qgt. LIMIT is the limit of each run, by default 5 seconds.
# For every contender, build with `--features cadical,highs`, and install clasp and cbc.
set -euo pipefail
cd "$(dirname "$0")/.."
qgt=${QGT:-target/release/qgt}
page=docs/encodings.md
if [ -r /proc/cpuinfo ]; then
    processor=$(awk -F ': ' '/^model name/ { print $2; exit }' /proc/cpuinfo)
else
    processor=$(sysctl -n machdep.cpu.brand_string 2> /dev/null || true)
fi
measured_on="${processor:-$(uname -m)}, $(basename "$(dirname "$qgt")") build"

# Replaces what stands between `<!-- $1 -->` and the next `<!-- end -->` with $2.
rewrite() {
    local text
    text=$(MARK="<!-- $1 -->" NEW=$2 awk '
        $0 == "<!-- end -->" { is_old = 0 }
        !is_old { print }
        $0 == ENVIRON["MARK"] { print ENVIRON["NEW"]; is_old = 1 }' "$page")
    echo "$text" > "$page"
}

# The median, the least and the most processor time of fifteen runs of the headline, with these arguments.
headline() {
    local TIMEFORMAT='%U %S' run
    for ((run = 0; run < 15; run++)); do
        { time "$qgt" "$@" K95,94 --k 9 --threads 2 > /dev/null 2>&1; } 2>&1 || exit 1
    done | awk '{ print $1 + $2 }' | sort -g | awk '{ time[NR] = $1 } END { print time[8], time[1], time[15] }'
}

depths() {
    local native times depth rows
    row() { awk -v native="${native%% *}" -v name="$1" \
        '{ printf "| %s | %.2f | %.2f to %.2f | %.2f |\n", name, $1, $2, $3, $1 / native }' <<< "$2"; }
    native=$(headline solve)
    rows=$(row '`solve`' "$native")
    for depth in 3 4 5 6 7 9; do
        times=$(headline sat-solve --sat-depth "$depth")
        rows+=$'\n'$(row "\`sat-solve --sat-depth $depth\`" "$times")
    done
    rewrite depths "K95,94 in nine tests, fifteen runs each on two threads ($measured_on):

| Command | Median, CPU s | Range | Against \`solve\` |
| --- | ---: | ---: | ---: |
$rows"
}

encodings() {
    local arguments matrix rows argument shown=qgt solvers=()
    local contenders=native,cut/varisat,cut/varisat/no-prices,ilp/microlp,count/varisat,vertex/varisat
    # Adds the contenders $2 if these further flags of sat-solve work here, and else says what is left out.
    if_available() {
        local name=$1 entries=$2
        shift 2
        if "$qgt" sat-solve K7,6 --k 4 "$@" > /dev/null 2>&1; then
            contenders+=,$entries
            [ "$1" != --solver-command ] || solvers+=("$1" "$2")
        else
            echo "warning: $name is not available, so $entries is left out" >&2
        fi
    }
    if_available CaDiCaL cut/cadical,count/cadical,vertex/cadical --backend cadical
    if_available HiGHS ilp/highs --backend highs --encoding ilp
    if_available clasp cut/clasp,count/clasp --solver-command "clasp {opb}"
    if_available CBC ilp/cbc --solver-command "cbc {lp} solve solution {model}" --encoding ilp
    arguments=(bench instances/drawn.tsv --encoding "$contenders" ${solvers[@]+"${solvers[@]}"} --threads 1 --cpu-time
        --time-limit "${LIMIT:-5}" --format csv --plot docs/img/sat-cactus.svg)
    for argument in "${arguments[@]}"; do
        if [[ $argument == *" "* ]]; then shown+=" '$argument'"; else shown+=" $argument"; fi
    done
    matrix=$(mktemp)
    # With csv the scores go to standard error, in aligned columns under one heading.
    rows=$("$qgt" "${arguments[@]}" 2>&1 > "$matrix") || { echo "$rows" >&2 && rm "$matrix" && exit 1; }
    cat "$matrix" > instances/comparison.csv
    rm "$matrix"
    rewrite encodings "Single runs, verification included ($measured_on):

\`\`\`sh
$shown
\`\`\`

| Contender | Solved | PAR-2, CPU s |
| --- | ---: | ---: |
$(awk '$2 ~ /^[0-9]+\/[0-9]+$/ { printf "| `%s` | %s | %.1f |\n", $1, $2, $3 }' <<< "$rows")"
}

case "${1:-}" in
    "") depths; encodings ;;
    depths | encodings) "$1" ;;
    *) echo "usage: $0 [depths|encodings]" >&2 && exit 2 ;;
esac
