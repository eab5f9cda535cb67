"""Exact prefix probabilities, next words and plans from probabilistic grammars.

>>> from prefixprob import Model
>>> model = Model.from_string("s -> s s : 0.4 | a : 0.3 | b : 0.3")
>>> round(model.prefix_prob("a b"), 12)
0.1

Logarithms are natural; surprisal and entropy are in bits.
"""

from ._model import Model
from ._native import END, Error, GrammarWarning, LimitError, __version__
from ._prefix import Prefix
from ._types import Columns, Options, Plan, Words

__all__ = [
    "END",
    "Columns",
    "Error",
    "GrammarWarning",
    "LimitError",
    "Model",
    "Options",
    "Plan",
    "Prefix",
    "Words",
    "__version__",
]

# Pickles name a class by its module, and this is the name that stays.
Model.__module__ = Plan.__module__ = Prefix.__module__ = __name__
