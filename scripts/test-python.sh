#!/usr/bin/env bash
# Builds the Python package's wheel, installs it in a virtual environment under target/, and runs
# its type checks and tests there. Arguments go to pytest. PYTHON names the interpreter.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/quick-build.sh
work=$PWD/target/python

[ -x "$work/venv/bin/python" ] || "${PYTHON:-python3}" -m venv "$work/venv"
export PATH="$work/venv/bin:$PATH"
pip install --quiet maturin

rm -rf "$work/wheels"
maturin build --quiet --release --locked --out "$work/wheels"
wheel=$(echo "$work"/wheels/*.whl)
pip install --quiet --force-reinstall --no-deps "$wheel"
pip install --quiet "$wheel[test]"

mypy --strict crates/python/python examples
python -m mypy.stubtest prefixprob._native
pytest --quiet "$@"
