"""Runs the `python` blocks of the README and the docs, and the docstrings' examples.

A block with `>>>` prompts is a doctest. The blocks of a page share their variables.
"""

import doctest
import re
import shutil

import prefixprob
import pytest
from conftest import ROOT

BLOCK = re.compile(r"^```(?:python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")] if BLOCK.search(page.read_text())
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_a_page(page, tmp_path, monkeypatch):
    for folder in "grammars", "corpora":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(), {}
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start(1))
        if ">>>" not in block[1]:
            exec(compile("\n" * line + block[1], page, "exec"), names)  # noqa: S102
            continue
        test = doctest.DocTestParser().get_doctest(block[1], names, page.name, str(page), line)
        runner = doctest.DocTestRunner(optionflags=FLAGS)
        assert runner.run(test, clear_globs=False).failed == 0
        names = test.globs


def test_the_docstrings():
    results = doctest.testmod(prefixprob, optionflags=FLAGS)
    assert results.attempted > 3 and results.failed == 0
