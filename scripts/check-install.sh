#!/usr/bin/env bash
# Installs qgt from a git URL (the last commit) and from the packaged crates, and runs the main job with each
# outside the checkout. Both builds share one target directory, seeded with the checkout's compiled dependencies.
# Arguments go to `cargo install`: --debug reuses the test build's dependencies.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Cargo would take the checkout's own build for that of the git URL, so the copy forgets qgt's crates.
built=${CARGO_TARGET_DIR:-$checkout/target}
export CARGO_TARGET_DIR=$scratch/target
for profile in debug release; do
  [ -d "$built/$profile/deps" ] || continue
  mkdir -p "$CARGO_TARGET_DIR/$profile"
  cp -a "$built/$profile"/{.fingerprint,build,deps} "$CARGO_TARGET_DIR/$profile"
  rm -rf "$CARGO_TARGET_DIR/$profile"/.fingerprint/qgt-*
done

fail() { echo "$1" >&2; exit 1; }

run_main_job() {
  (
    cd "$1"
    bin/qgt sat-solve K95,94 --k 9 --cert proof.cert.zst | tee report
    grep -qx 's SOLVABLE' report
    bin/qgt verify proof.cert.zst
    # These need the index and the certificates that are built in.
    bin/qgt lookup K113,80 --k 9 | grep '^c recorded: 113:80 is not solvable'
    bin/qgt plan 328 | grep '^c the bounds meet'
  )
}

echo "== from a git URL"
git init --quiet --bare "$scratch/qgt.git"
git -C "$scratch/qgt.git" fetch --quiet --update-shallow "$checkout" HEAD:refs/heads/main
cargo install --locked --git "file://$scratch/qgt.git" --branch main --root "$scratch/from-git" "$@" qgt
run_main_job "$scratch/from-git"

echo "== from the packaged crates"
cargo package --manifest-path "$checkout/Cargo.toml" --workspace --exclude qgt-python --locked --no-verify \
  --allow-dirty --target-dir "$scratch/packaging"
mkdir "$scratch/crates"
patches=()
for archive in "$scratch"/packaging/package/*.crate; do
  tar -xzf "$archive" -C "$scratch/crates"
  crate=$scratch/crates/$(basename "$archive" .crate)
  name=$(basename "${crate%-*}")
  [ -s "$crate/LICENSE" ] || fail "$name is packaged without its licence"
  [ -z "$(find "$crate" -type f -size +1024k)" ] || fail "$name is packaged with a large file"
  # The unpacked libraries stand in for their published versions.
  if [ "$name" = qgt ]; then root=$crate; else patches+=(--config "patch.crates-io.$name.path='$crate'"); fi
done
cargo install --locked --path "$root" ${patches[@]+"${patches[@]}"} --root "$scratch/from-crates" "$@"
run_main_job "$scratch/from-crates"
