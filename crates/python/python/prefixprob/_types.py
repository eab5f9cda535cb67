"""The types of arguments and results."""

import os
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict

Words: TypeAlias = str | Sequence[str]
"""A line: its words, or one text that is split at white space."""

Columns: TypeAlias = dict[str, list[Any]]
"""A table, a list for each field, which `pandas.DataFrame` takes as it is."""

Path: TypeAlias = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """How to load a model. Each option is the command line's flag of the same name.

    A size is a number of bytes, or a text such as `"500M"`.
    """

    grammar_format: str | None
    start: str | None
    weights: Literal["normalize", "raw"] | None
    engine: Literal["chart", "prover"]
    assume_consistent: bool
    unk: str | None
    lowercase: bool
    max_words: int
    max_memory: int | str
    max_file_size: int | str
    max_unpacked: int | str
    max_line_length: int | str
    max_nesting: int


class Plan(NamedTuple):
    """One plan that explains some actions."""

    plan: str
    joint: float
    """The probability of the plan together with the actions."""
    joint_logprob: float
    """The logarithm of `joint`, which holds the value where that underflows."""
    posterior: float
    """The probability of the plan, given the actions."""
