"""An NLTK grammar as text in the `nltk` format, without importing NLTK."""

import re
from typing import Any

from ._native import Error

_PLAIN_NAME = re.compile(r"[\w/][\w/^<>$+=@.-]*(?<![-.])")


def grammar_text(grammar: Any) -> tuple[str, dict[str, str]]:
    """The text of a `CFG` or a `PCFG`, and how its nonterminals are spelled there."""
    if not hasattr(grammar, "productions"):
        raise TypeError(f"expected an NLTK CFG or PCFG, not {type(grammar).__name__}")
    names = _Names()
    lines = [f"%start {names.spell(grammar.start())}"]
    for production in grammar.productions():
        symbols = [
            names.spell(symbol) if hasattr(symbol, "symbol") else _quoted(symbol)
            for symbol in production.rhs()
        ]
        if hasattr(production, "prob"):
            symbols.append(f"[{float(production.prob())!r}]")
        lines.append(" ".join([names.spell(production.lhs()), "->", *symbols]))
    return "\n".join(lines), names.spellings


def _quoted(word: object) -> str:
    text = str(word)
    if "\n" in text or "\r" in text:
        raise Error(f"the terminal {text!r} holds a line end")
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


class _Names:
    """NLTK allows any name, such as `''` or `#`, which no grammar file can hold."""

    def __init__(self) -> None:
        self.spellings: dict[str, str] = {}

    def spell(self, nonterminal: Any) -> str:
        if hasattr(nonterminal, "unify"):
            raise TypeError("a grammar with features is not context-free as it stands")
        name = str(nonterminal.symbol())
        if name not in self.spellings:
            self.spellings[name] = _escaped(name)
        return self.spellings[name]


def _escaped(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name) and "->" not in name:
        return name
    # No plain name holds a `~`, so different names stay different.
    return "_" + re.sub(r"\W", lambda found: f"~{ord(found[0]):x}~", name) + "~"
