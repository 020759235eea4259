#!/usr/bin/env bash
# Fuzzes the parsers, one after another, from the seeds in fuzz/seeds/. README.md says more.
#
# Usage: fuzz/run.sh [--no-build] SECONDS [TARGET...]
set -euo pipefail
cd "$(dirname "$0")"

build=yes
if [ "${1:-}" = --no-build ]; then
  build=no
  shift
fi
case "${1:-}" in
  '' | *[!0-9]* | 0*)
    echo "usage: fuzz/run.sh [--no-build] SECONDS [TARGET...]" >&2
    exit 2
    ;;
esac
seconds=$1
shift
if [ $# -eq 0 ]; then
  for folder in seeds/*; do set -- "$@" "${folder#seeds/}"; done
fi
for target in "$@"; do
  if [ ! -f "targets/$target.rs" ]; then
    echo "there is no target $target in fuzz/targets/" >&2
    exit 2
  fi
done

host=$(rustc -vV | sed -n 's/^host: //p')
if [ $build = yes ]; then
  # The versions that the project is built with.
  cp ../Cargo.lock Cargo.lock
  # The coverage that `cargo fuzz` asks for. Naming the target keeps it out of build scripts and macros.
  flags="--cfg fuzzing -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4"
  for option in inline-8bit-counters pc-table trace-compares; do
    flags="$flags -Cllvm-args=-sanitizer-coverage-$option"
  done
  RUSTFLAGS=$flags cargo build --release --target "$host" --target-dir target
fi

status=0
for target in "$@"; do
  mkdir -p "corpus/$target" artifacts
  log=artifacts/$target.log
  if "target/$host/release/$target" "corpus/$target" "seeds/$target" -max_total_time="$seconds" -max_len=8192 \
    -timeout=20 -rss_limit_mb=2048 -artifact_prefix="artifacts/$target-" >"$log" 2>&1; then
    echo "$target: no finding. $(tail -n 1 "$log")"
  else
    echo "$target: FAILED, see fuzz/$log"
    status=1
  fi
done
exit $status
