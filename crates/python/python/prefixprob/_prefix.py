"""A prefix that grows and shrinks a word at a time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Prefix:
    """The words read so far. `Model.start` makes one.

    >>> from prefixprob import Model
    >>> prefix = Model.from_string("s -> a s : 1/2 | b : 1/2").start()
    >>> round(prefix.push("a"), 4)
    -0.6931
    >>> prefix.next_probs()
    array([0.5, 0.5, 0. ])
    >>> prefix.pop()
    'a'
    """

    __slots__ = ("_native", "_words")

    def __init__(self, native: _native.Prefix, words: list[str]) -> None:
        self._native = native
        self._words = words

    def push(self, word: str) -> float:
        """Adds a word, and returns ln P(word | the words before it).

        An impossible or unknown word gives `-inf`, and can be popped like any other.
        """
        logprob = self._native.push(word)
        self._words.append(word)
        return logprob

    def pop(self) -> str:
        """Takes the last word back, and returns it."""
        if not self._words:
            raise IndexError("pop from an empty prefix")
        self._native.pop()
        return self._words.pop()

    def copy(self) -> Prefix:
        """An independent prefix that shares the work done so far, for beam search."""
        return Prefix(self._native.copy(), self._words.copy())

    @property
    def words(self) -> tuple[str, ...]:
        """The words so far, as they were pushed."""
        return tuple(self._words)

    @property
    def prefix_prob(self) -> float:
        """The total probability of the sentences that begin with these words."""
        return self._native.prefix_prob()[0]

    @property
    def prefix_logprob(self) -> float:
        """The logarithm of `prefix_prob`, which does not underflow."""
        return self._native.prefix_prob()[1]

    @property
    def sentence_prob(self) -> float:
        """The probability that these words are the whole sentence."""
        return self._native.sentence_prob()[0]

    @property
    def sentence_logprob(self) -> float:
        """The logarithm of `sentence_prob`, which does not underflow."""
        return self._native.sentence_prob()[1]

    def next_words(self, top: int = 10) -> list[tuple[str, float]]:
        """The `top` likeliest next words with their probabilities; 0 gives all."""
        return self._native.next_words(top)

    def next_probs(self) -> NDArray[np.float64]:
        """P(word | prefix) for each word of `Model.vocabulary`, whose last is `END`."""
        return _array(self._native.next_distribution(False))

    def next_logprobs(self) -> NDArray[np.float64]:
        """The logarithms of `next_probs`: `-inf` exactly where a word is impossible."""
        return _array(self._native.next_distribution(True))

    def entropy(self) -> float:
        """The entropy of the next word in bits, or NaN if the prefix is impossible."""
        return self._native.entropy() if self.prefix_logprob > -math.inf else math.nan

    def __len__(self) -> int:
        return len(self._words)

    def __copy__(self) -> Prefix:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Prefix:
        return self.copy()

    def __repr__(self) -> str:
        return f"<Prefix {' '.join(self._words)!r}, logprob {self.prefix_logprob:.6g}>"


def _array(numbers: bytearray) -> NDArray[np.float64]:
    # Importing NumPy takes longer than scoring a small corpus, so it waits until here.
    import numpy as np

    return np.frombuffer(numbers, dtype=np.float64)
