"""Keeps a sampler inside a grammar.

    python examples/constrained_sampling.py grammars/arithmetic.pcfg

The sampler here is a toy that likes brackets. Put a language model in its place: anything
that gives a score to each word of `model.vocabulary`, given the words so far.
"""

import sys
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from prefixprob import END, Model

Logits = Callable[[Sequence[str]], NDArray[np.float64]]


def sample(
    model: Model, logits: Logits, random: np.random.Generator, patience: int = 15
) -> list[str]:
    """A sentence of the grammar, drawn word by word from `logits`.

    For `patience` words the grammar only rules words out. After that its own
    probabilities take over, so that the sentence comes to an end.
    """
    prefix = model.start()
    while True:
        scores = prefix.next_logprobs()
        if len(prefix) < patience:
            scores = np.where(np.isfinite(scores), logits(prefix.words), -np.inf)
        # The greatest score under Gumbel noise is a draw from the softmax.
        word = model.vocabulary[np.argmax(scores + random.gumbel(size=len(scores)))]
        if word == END:
            return list(prefix.words)
        prefix.push(word)


def main() -> None:
    model = Model.load(sys.argv[1])
    liking = np.array([1.5 * (word in ("(", ")")) for word in model.vocabulary])
    random = np.random.default_rng(1)
    for _ in range(5):
        print(*sample(model, lambda _: liking, random))


if __name__ == "__main__":
    main()
