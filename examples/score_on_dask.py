"""Scores a corpus of many files on a Dask cluster.

    python examples/score_on_dask.py tcp://SCHEDULER:8786 GRAMMAR FILE... > scores.tsv

Every worker needs the package `prefixprob`, and must see the files at the same paths.
"""

import pickle
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from distributed import Client
from prefixprob import Model


def score_file(model: Model, path: str) -> pd.DataFrame:
    # Dask already runs a task on each core.
    return pd.DataFrame(model.score_file(path, threads=1)).assign(file=path)


def score_files(client: Any, model: Model, paths: Sequence[str]) -> pd.DataFrame:
    """The rows of all files, in order."""
    # The model is a task of its own. So each worker gets and compiles it once, and the
    # scheduler can make it again if the workers that hold it are lost.
    shared = client.submit(pickle.loads, pickle.dumps(model), pure=False)
    tasks = [client.submit(score_file, shared, path, pure=False) for path in paths]
    return pd.concat(client.gather(tasks), ignore_index=True)


def main() -> None:
    scheduler, grammar, *files = sys.argv[1:]
    paths = [str(Path(file).resolve()) for file in files]
    with Client(scheduler) as client:
        scores = score_files(client, Model.load(grammar), paths)
    scores.to_csv(sys.stdout, sep="\t", index=False)


if __name__ == "__main__":
    main()
