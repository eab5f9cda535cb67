"""A compiled grammar, and the questions that it answers."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal, Unpack

from . import _native
from ._native import Error, GrammarWarning
from ._prefix import Prefix
from ._types import Columns, Options, Path, Plan, Words

# Users store pickles. A change to what they hold takes a new version, and the old ones stay
# readable: tests/pickles has one of each.
_PICKLE_VERSION = 1


class Model:
    """A compiled PCFG or PLCG. It never changes, and threads may share it.

    Make one with `load`, `from_string` or `from_nltk`. A probability of zero is an
    answer, for an unknown word too. Bad input raises `Error`, and input that is past
    a limit raises `LimitError`.
    """

    def __init__(self, native: _native.Model, options: Options) -> None:
        self._native = native
        self._options = options

    @classmethod
    def load(cls, path: Path, *, lexicon: Path | None = None, **options: Unpack[Options]) -> Model:
        """Reads a grammar's file, in any format that the command line reads."""
        grammar = _native.read_text(path, options)
        words = None if lexicon is None else _native.read_text(lexicon, options)
        return cls._compile(grammar, words, options)

    @classmethod
    def from_string(
        cls, text: str, *, lexicon: str | None = None, **options: Unpack[Options]
    ) -> Model:
        """Reads a grammar from its text, and a lexicon, if it has one, from its text."""
        words = None if lexicon is None else ("<lexicon>", lexicon)
        return cls._compile(("<string>", text), words, options)

    @classmethod
    def from_nltk(cls, grammar: Any, **options: Unpack[Options]) -> Model:
        """Takes an `nltk.PCFG`, or an `nltk.CFG`, whose rules are then uniform."""
        from ._nltk import grammar_text

        text, spellings = grammar_text(grammar)
        options["grammar_format"] = options.get("grammar_format") or "nltk"
        if start := options.get("start"):
            options["start"] = spellings.get(start, start)
        return cls._compile(("<nltk>", text), None, options)

    @classmethod
    def _compile(
        cls, grammar: tuple[str, str], lexicon: tuple[str, str] | None, options: Options
    ) -> Model:
        native = _native.Model(grammar, lexicon, options)
        for message in native.warnings():
            warnings.warn(message, GrammarWarning, stacklevel=3)
        return cls(native, options)

    @property
    def total_mass(self) -> float:
        """The sum over all finite sentences: 1 for a consistent grammar."""
        return self._native.total_mass()

    @cached_property
    def vocabulary(self) -> tuple[str, ...]:
        """The grammar's terminals and then `END`: the order of `Prefix.next_probs`."""
        return tuple(self._native.vocabulary())

    def prefix_prob(self, words: Words) -> float:
        """The total probability of the sentences that begin with `words`."""
        return self._native.prefix_prob(words)[0]

    def prefix_logprob(self, words: Words) -> float:
        """The logarithm of `prefix_prob`, which does not underflow."""
        return self._native.prefix_prob(words)[1]

    def sentence_prob(self, words: Words) -> float:
        """The probability that `words` are the whole sentence."""
        return self._native.sentence_prob(words)[0]

    def sentence_logprob(self, words: Words) -> float:
        """The logarithm of `sentence_prob`, which does not underflow."""
        return self._native.sentence_prob(words)[1]

    def infix_prob(self, words: Words) -> float:
        """The total probability of the sentences that contain `words`."""
        return self._native.infix_prob(words)[0]

    def infix_logprob(self, words: Words) -> float:
        """The logarithm of `infix_prob`, which does not underflow."""
        return self._native.infix_prob(words)[1]

    def surprisal(self, words: Words, *, end: bool = True) -> list[float]:
        """Each word's surprisal in bits and, with `end`, that of the sentence's end.

        It is infinite at an impossible word, and NaN after that word.
        """
        bits = self._native.surprisal(words)
        return bits if end else bits[:-1]

    def next_words(self, words: Words = "", top: int = 10) -> list[tuple[str, float]]:
        """The `top` likeliest words after `words`, each with P(word | words).

        `END` ends the sentence, and `top=0` gives every possible word. After an
        impossible prefix the list is empty.
        """
        return self._native.next_words(words, top)

    def tree(self, words: Words) -> tuple[str, float] | None:
        """The likeliest derivation up to the last word, and its log-probability.

        It is in brackets, with the symbols that are not yet expanded left bare.
        """
        return self._native.tree(words)

    def plans(
        self,
        actions: Words,
        *,
        observed: Literal["prefix", "complete", "infix"] = "prefix",
        noise: float = 0.0,
        plans_of: str | None = None,
    ) -> list[Plan]:
        """The plans that explain `actions`, likeliest first, as `planrec` ranks them.

        A plan is an alternative of the start symbol, or of `plans_of`. `observed` says
        what part of the plan the actions are, and `noise` is the chance that an action
        is missed, replaced or preceded by a random one.
        """
        ranked = self._native.plans(actions, observed, noise, plans_of)
        return [Plan(*plan) for plan in ranked]

    def score(
        self,
        lines: Iterable[Words],
        *,
        per_word: bool = False,
        entropy: bool = False,
        threads: int | None = None,
    ) -> Columns:
        """Scores many lines on all cores, off the interpreter lock.

        The columns are `prefixprob`'s fields, with a row for each line or, with
        `per_word`, for each word and each line's end. A line that is past a limit gets
        the status `too-long` and a warning. `threads` never changes a result.
        """
        if isinstance(lines, str):
            raise TypeError("expected many lines; put a single one in a list")
        return self._native.score(list(lines), per_word, entropy, threads)

    def score_file(
        self,
        path: Path,
        *,
        per_word: bool = False,
        entropy: bool = False,
        threads: int | None = None,
    ) -> Columns:
        """As `score`, for a file in any encoding or gzipped. Blank lines are skipped."""
        return self._native.score_file(path, per_word, entropy, threads)

    def start(self) -> Prefix:
        """The empty prefix, to which words can be pushed one at a time."""
        return Prefix(self._native.start(), [])

    def __getstate__(self) -> dict[str, Any]:
        grammar, lexicon = self._native.texts()
        return {
            "version": _PICKLE_VERSION,
            "grammar": grammar,
            "lexicon": lexicon,
            # A later release might tell the format differently.
            "options": {**self._options, "grammar_format": self._native.grammar_format()},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise Error(
                f"this model was pickled in version {state['version']} of the format, "
                f"and this release reads up to {_PICKLE_VERSION}: upgrade prefixprob"
            )
        self._options = state["options"]
        self._native = _native.Model(state["grammar"], state["lexicon"], self._options)

    def __repr__(self) -> str:
        return self._native.describe()
