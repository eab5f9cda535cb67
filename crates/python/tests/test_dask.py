"""The recipe for clusters, on two worker processes on loopback."""

import os
import time
from pathlib import Path

import pandas as pd
import pytest
import score_on_dask
from distributed import Client, LocalCluster
from prefixprob import Model

FILES = 12


class WatchedModel(Model):
    """Notes each compilation and each file, and ends its process at one file if told to."""

    def __setstate__(self, state):
        super().__setstate__(state)
        note("compiled")

    def score_file(self, path, **options):
        trap = Path(path).with_suffix(".trap")
        if trap.exists():
            trap.unlink()
            os._exit(1)
        note("scored")
        # Long enough for the scheduler to share the files out.
        time.sleep(0.3)
        return super().score_file(path, **options)


def note(event):
    with open(Path(os.environ["NOTES"], event), "a") as notes:
        print(os.getpid(), file=notes)


@pytest.mark.parametrize("lose_a_worker", [False, True])
def test_a_cluster_gives_the_single_process_result(
    root, english, sentences, tmp_path, monkeypatch, lose_a_worker
):
    paths = [str(tmp_path / f"{index}.txt") for index in range(FILES)]
    for index, path in enumerate(paths):
        Path(path).write_text("\n".join(sentences[index:]))
    trap = tmp_path / f"{FILES // 2}.trap"
    if lose_a_worker:
        trap.touch()
    monkeypatch.setenv("NOTES", str(tmp_path))
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard, the scheduler opens a port for HTTP.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    )
    with cluster, Client(cluster) as client:
        model = WatchedModel.load(root / "grammars/english.pcfg")
        found = score_on_dask.score_files(client, model, paths)

    alone = [score_on_dask.score_file(english, path) for path in paths]
    pd.testing.assert_frame_equal(found, pd.concat(alone, ignore_index=True), check_exact=True)
    compiled, scored = ((tmp_path / name).read_text().split() for name in ("compiled", "scored"))
    assert not trap.exists()
    assert len(set(scored)) >= 2
    assert set(compiled) >= set(scored)
    if not lose_a_worker:
        assert len(compiled) == 2
