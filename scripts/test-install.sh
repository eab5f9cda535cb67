#!/usr/bin/env bash
# Installs the last commit in every way that the docs describe, and runs the main job from each
# outside the checkout. Name some of the ways to try only those:
#
#   scripts/test-install.sh [git] [crates] [wheel] [sdist] [pip-git]
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/quick-build.sh
repository=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "$repository" "$scratch/clone"
url=file://$scratch/clone
cd "$scratch"
echo 's -> s s : 0.4 | a : 0.3 | b : 0.3' > g0.pcfg

check_programs() {
    for program in nextword planrec reachprob probquery gramtool; do
        "$1/bin/$program" --version > /dev/null
    done
    "$1/bin/prefixprob" --grammar g0.pcfg --format table 'a b' | grep -q ' 0\.1 .* 0\.036 '
}

new_environment() {
    "${PYTHON:-python3}" -m venv "$1"
}

install_and_check_package() {
    "$1/bin/pip" install --quiet "$2"
    "$1/bin/python" - << 'END'
from importlib.resources import files
from prefixprob import Model

model = Model.load("g0.pcfg")
assert abs(model.prefix_prob("a b") - 0.1) < 1e-12
assert abs(model.start().next_probs().sum() - 1) < 1e-12
assert all((files("prefixprob") / name).is_file() for name in ("py.typed", "_native.pyi"))
END
}

try_git() {
    cargo install --quiet --locked --git "$url" prefixprob --root from-git
    check_programs from-git
}

# The crates are unpacked side by side, and stand in for a registry's copies of each other.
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
    cargo install --quiet --path "$programs" "${patches[@]}" --root from-crates
    check_programs from-crates
}

try_wheel() {
    new_environment from-wheel
    from-wheel/bin/pip wheel --quiet --no-deps ./clone --wheel-dir wheels
    install_and_check_package from-wheel wheels/prefixprob-*-abi3-*.whl
}

try_sdist() {
    new_environment from-sdist
    from-sdist/bin/pip install --quiet maturin
    (cd clone && ../from-sdist/bin/maturin sdist --out ../sdist 2> /dev/null)
    install_and_check_package from-sdist sdist/prefixprob-*.tar.gz
}

try_pip-git() {
    new_environment from-pip-git
    install_and_check_package from-pip-git "git+$url"
}

[ $# -gt 0 ] || set -- git crates wheel sdist pip-git
for way in "$@"; do
    "try_$way"
    echo "installed and ran: $way"
done
