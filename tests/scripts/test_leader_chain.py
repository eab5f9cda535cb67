"""scripts/leader_chain.py against published sizes and closed forms, through reachprob."""

import json
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# States and transitions, from the PRISM model checker's case study of the protocol.
PUBLISHED = {
    (3, 2): (26, 33),
    (3, 4): (147, 210),
    (4, 4): (812, 1067),
    (5, 4): (4244, 5267),
    (4, 8): (12400, 16495),
}


@pytest.fixture(scope="module")
def reachprob():
    built = list(ROOT.glob("target/*/reachprob"))
    if not built:
        pytest.fail("reachprob is missing: run `cargo build`")
    return max(built, key=lambda path: path.stat().st_mtime)


def ask(reachprob, n, k, folder):
    """The probabilities of a leader and of a failed first round, and the chain's size."""
    script = ROOT / "scripts/leader_chain.py"
    subprocess.run([sys.executable, script, str(n), str(k), "c"], cwd=folder, check=True)
    flags = "--chain c.tra --labels c.lab --to elected --to retry --stats --format json".split()
    run = subprocess.run(
        [reachprob, *flags], cwd=folder, check=True, capture_output=True, text=True
    )
    elected, retry = (json.loads(row)["prob"] for row in run.stdout.splitlines())
    return elected, retry, run.stderr.splitlines()[0]


@pytest.mark.parametrize("n, k", PUBLISHED)
def test_the_chain_has_the_published_size(reachprob, n, k, tmp_path):
    elected, _, size = ask(reachprob, n, k, tmp_path)
    assert size == "states: {}, transitions: {}".format(*PUBLISHED[n, k])
    assert elected == 1


def test_one_round_succeeds_with_three_quarters(reachprob, tmp_path):
    assert 1 - ask(reachprob, 3, 2, tmp_path)[1] == 0.75


@pytest.mark.parametrize("n, k", [(2, 2), (2, 5), (3, 3), (4, 3), (5, 2), (5, 3), (6, 3)])
def test_a_round_fails_if_no_number_is_drawn_just_once(reachprob, n, k, tmp_path):
    failures = sum(1 not in map(draw.count, draw) for draw in product(range(k), repeat=n))
    assert ask(reachprob, n, k, tmp_path)[:2] == (1, pytest.approx(failures / k**n, rel=1e-12))


def test_one_number_elects_nobody(reachprob, tmp_path):
    assert ask(reachprob, 3, 1, tmp_path)[:2] == (0, 1)
