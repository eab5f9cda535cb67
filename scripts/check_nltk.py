"""Checks grammars against NLTK itself, in both directions.

Each grammar is written as `nltk` and loaded by NLTK. Whatever NLTK prints of it must then be read
back with the same rules. With --trees, NLTK first induces grammars from a treebank, whose symbols
it can print but cannot load.
"""

import argparse
import json
import pprint
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import measure
import nltk


def induced(path: Path) -> Iterator[tuple[str, Any]]:
    """The treebank's grammar as it is, and binarised with parents in the labels."""
    trees = nltk.Tree.fromstring(f"(ALL {path.read_text()})")
    for name in ("plain", "binarised"):
        rules = [rule for tree in trees for rule in tree.productions()]
        yield f"{path.name}, {name}", nltk.induce_pcfg(rules[0].lhs(), rules)
        for tree in trees:
            tree.chomsky_normal_form(horzMarkov=2, vertMarkov=1)


def printed(grammar: Any) -> dict[str, str]:
    plain = [nltk.Production(rule.lhs(), rule.rhs()) for rule in grammar.productions()]
    return {
        "the grammar": str(grammar),
        "its list of rules": str(grammar.productions()),
        "that list, pretty-printed": pprint.pformat(grammar.productions()),
        "the grammar without weights": str(nltk.CFG(grammar.start(), plain)),
    }


def misread(gramtool: Path, grammar: Any) -> list[str]:
    """The printed forms in which we count other rules or symbols than NLTK holds."""
    rules = grammar.productions()
    symbols = {symbol for rule in rules for symbol in (rule.lhs(), *rule.rhs())}
    words = sum(isinstance(symbol, str) for symbol in symbols)
    expected = [len(rules), len(symbols) - words, words]
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "printed")
        for form, text in printed(grammar).items():
            file.write_text(text)
            done = measure.run([gramtool, "check", "-g", file, "--format", "json"])
            row = json.loads(done.stdout)
            if [row["rules"], row["nonterminals"], row["terminals"]] != expected:
                faults.append(form)
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measure.add_bin_option(parser)
    parser.add_argument("grammars", nargs="*", type=Path)
    parser.add_argument("--trees", type=Path, help="a file of Penn Treebank brackets")
    args = parser.parse_args()
    gramtool = measure.program(args.bin, "gramtool")
    grammars = list(induced(args.trees)) if args.trees else []
    for path in args.grammars or sorted((measure.ROOT / "grammars").glob("*.p[cl][fc]g")):
        written = measure.run([gramtool, "convert", "-g", path, "--to", "nltk"])
        if caveat := re.search("^warning: (NLTK .*)", written.stderr, re.MULTILINE):
            print(f"{path.name}: skipped, since {caveat[1]}")
        else:
            grammars.append((path.name, nltk.PCFG.fromstring(written.stdout)))
    failed = False
    for name, grammar in grammars:
        faults = misread(gramtool, grammar)
        verdict = f"misread as {'; '.join(faults)}" if faults else "read back"
        print(f"{name}: {len(grammar.productions())} rules, {verdict}")
        failed |= bool(faults)
    sys.exit(failed)


if __name__ == "__main__":
    main()
