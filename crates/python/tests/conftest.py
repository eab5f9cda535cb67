import sys
from pathlib import Path

import pytest
from prefixprob import Model

ROOT = Path(__file__).resolve().parents[3]
sys.path.insert(0, str(ROOT / "examples"))


@pytest.fixture
def root():
    return ROOT


@pytest.fixture(params=["chart", "prover"])
def g0(request):
    return Model.load(ROOT / "grammars/g0.pcfg", engine=request.param)


@pytest.fixture
def english():
    return Model.load(ROOT / "grammars/english.pcfg")


@pytest.fixture
def sentences():
    return (ROOT / "corpora/english.txt").read_text().splitlines()
