#!/usr/bin/env bash
# Installs the last commit in every way that the docs describe, and runs the main job from each
# outside the checkout. Name some of the ways to try only those:
#
#   scripts/test-install.sh [git] [crates] [wheel] [pip-git]
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/quick-build.sh
repository=$PWD
scratch=$(mktemp -d)
# What is built from the scratch folder is of no use to the next run.
trap 'rm -rf "$scratch" "$CARGO_TARGET_DIR"/release/{deps,.fingerprint}/*prefixprob*' EXIT

git clone --quiet "$repository" "$scratch/clone"
url=file://$scratch/clone
cd "$scratch"
echo 's -> s s : 0.4 | a : 0.3 | b : 0.3' > g0.pcfg
printf '%s,0.5\n' 1,0 1,2 2,1 2,3 3,2 3,4 > game.csv

# Takes the folder, and the method that this build must use on a reversible chain.
check_programs() {
    for program in nextword planrec reachprob probquery gramtool; do
        "$1/bin/$program" --version > /dev/null
    done
    "$1/bin/prefixprob" --grammar g0.pcfg --format table 'a b' > rows
    grep -q ' 0\.1 .* 0\.036 ' rows
    "$1/bin/reachprob" --chain game.csv --to 4 --format table --stats > rows 2> stats
    grep -q ' 0\.25 ' rows
    grep -q "^$2 " stats
}

# One environment serves all ways, since PyO3 is compiled again for each new interpreter.
pip() {
    [ -d venv ] || "${PYTHON:-python3}" -m venv venv
    venv/bin/pip --quiet "$@"
}

install_and_check_package() {
    pip install --no-compile "$1"
    venv/bin/python - << 'END'
from importlib.resources import files
from prefixprob import Model

model = Model.load("g0.pcfg")
assert abs(model.prefix_prob("a b") - 0.1) < 1e-12
assert abs(model.start().next_probs().sum() - 1) < 1e-12
assert all((files("prefixprob") / name).is_file() for name in ("py.typed", "_native.pyi"))
END
    pip uninstall --yes prefixprob
}

try_git() {
    cargo install --quiet --locked --git "$url" prefixprob --root from-git
    check_programs from-git sprs-ldl
}

# The crates are unpacked side by side, and stand in for a registry's copies of each other.
# This is also the build without sprs-ldl.
try_crates() {
    (cd clone && cargo package --quiet --locked --workspace --no-verify --target-dir ../packaged)
    mkdir crates
    patches=()
    for crate in packaged/package/*.crate; do
        tar -xzf "$crate" -C crates
        folder=$(basename "$crate" .crate)
        case ${folder%-*} in
            prefixprob) programs=crates/$folder ;;
            *) patches+=(--config "patch.crates-io.${folder%-*}.path='$PWD/crates/$folder'") ;;
        esac
    done
    cargo install --quiet --path "$programs" "${patches[@]}" --no-default-features --root from-crates
    check_programs from-crates elimination
    cargo tree --quiet --manifest-path "$programs/Cargo.toml" "${patches[@]}" --no-default-features \
        --edges normal > linked
    if grep sprs-ldl linked; then exit 1; fi
}

# By way of a source distribution, which this checks too.
try_wheel() {
    pip install maturin
    (cd clone && ../venv/bin/maturin sdist --out ../sdist 2> /dev/null)
    pip wheel --no-deps sdist/prefixprob-*.tar.gz --wheel-dir wheels
    install_and_check_package wheels/prefixprob-*-abi3-*.whl
}

try_pip-git() {
    install_and_check_package "git+$url"
}

[ $# -gt 0 ] || set -- git crates wheel pip-git
for way in "$@"; do
    SECONDS=0
    "try_$way"
    echo "installed and ran: $way ($SECONDS s)"
done
