#!/usr/bin/env bash
# Builds the wheel, installs it outside the checkout, and runs mypy, stubtest, the tests and the notebook on it.
# The wheel has the dev profile, so that after `cargo test --workspace` only PyO3 and the bindings are compiled.
# Arguments go to pytest. PYTHON names the interpreter, and QGT_VENV an environment to keep between runs.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

venv=${QGT_VENV:-$scratch/venv}
[ -d "$venv" ] || "${PYTHON:-python3}" -m venv "$venv"
PATH="$(cd "$venv" && pwd)/bin:$PATH"
export PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet --no-compile -r "$checkout/python/requirements.txt" -c "$checkout/.ci/requirements.txt" mypy

echo "== the wheel"
# This is the build that `pip install` runs on a checkout or a git URL.
MATURIN_PEP517_ARGS="--profile dev" pip wheel --no-build-isolation --wheel-dir "$scratch" "$checkout"
pip install --quiet --force-reinstall "$scratch"/qgt-*.whl
cd "$scratch"

echo "== the types"
mypy --strict --package qgt
mypy --strict "$checkout/python/tests/test_types.py"
python -m mypy.stubtest qgt._native

echo "== the tests, the manual's examples and the notebook"
# Jupyter must not find a kernel of the user's, which would have another qgt or none.
JUPYTER_DATA_DIR=$scratch/jupyter IPYTHONDIR=$scratch/ipython \
  pytest --quiet -p no:cacheprovider "$checkout/python/tests" "$@"
