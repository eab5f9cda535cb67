"""Many lines at once."""

import gzip
import math
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from prefixprob import END, GrammarWarning, Model
from pytest import approx


def test_pandas_takes_the_rows(g0):
    frame = pd.DataFrame(g0.score(iter(["a", ["a", "b"], "", "a c"])))
    assert frame.line.tolist() == [1, 2, 3, 4]
    assert frame.text.tolist() == ["a", "a b", "", "a c"]
    assert frame.prefix_prob.tolist() == approx([0.5, 0.1, 1, 0])
    assert frame.sentence_logprob[3] == -math.inf
    assert (frame.status[3], frame.note[3]) == ("unknown-word", "c")
    assert pd.DataFrame(g0.score([])).columns.equals(frame.columns)
    with pytest.raises(TypeError):
        g0.score("a b")


def test_rows_by_word(g0):
    rows = g0.score(pd.Series(["a"]), per_word=True, entropy=True)
    assert rows["word"] == ["a", END]
    assert rows["surprisal"] == approx([1, -math.log2(0.6)])
    assert rows["entropy"] == approx([1, -0.4 * math.log2(0.2) - 0.6 * math.log2(0.6)])


def test_a_file_keeps_its_line_numbers(g0, tmp_path):
    path = tmp_path / "lines.gz"
    path.write_bytes(gzip.compress("a\r\n\r\na b\r\n".encode("utf-16")))
    rows = g0.score_file(path)
    assert (rows["line"], rows["prefix_prob"]) == ([1, 3], approx([0.5, 0.1]))


def test_a_line_past_a_limit_gets_its_row():
    model = Model.from_string("s -> a s | a", max_words=2)
    with pytest.warns(GrammarWarning, match="--max-words"):
        rows = model.score(["a a a", "a a"])
    assert rows["status"] == ["too-long", "ok"]
    assert rows["prefix_prob"] == approx([math.nan, 0.5], nan_ok=True)


def test_long_inputs_keep_their_order_and_their_values():
    model = Model.from_string("s -> a s | a")
    lengths = [1 + index % 5 for index in range(40_000)] + [1000]
    rows = model.score("a " * length for length in lengths)
    assert rows["sentence_logprob"] == approx([-math.log(2) * n for n in lengths])


def test_threads_change_nothing(english, sentences):
    lines = sentences * 20
    alone = english.score(lines, threads=1)
    assert english.score(lines, threads=5) == alone
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(english.prefix_prob, lines)) == alone["prefix_prob"]


ENDLESS = """
import threading
from prefixprob import Model
model = Model.from_string("s -> s s : 0.4 | a : 0.3 | b : 0.3", max_words=10**6)
# This thread runs during the call only if the call lets go of the interpreter lock.
threading.Timer(0.3, print, ["working"], dict(flush=True)).start()
try:
    {call}
except KeyboardInterrupt:
    print("interrupted", round(model.prefix_prob("a"), 9))
"""


@pytest.mark.parametrize(
    "call",
    [
        "model.score(['a b ' * 400, 'b a ' * 400] * 5000)",
        "model.prefix_prob('a ' * 20000)",
        "model.next_words('a ' * 20000)",
    ],
)
def test_ctrl_c_interrupts_long_work(call):
    command = [sys.executable, "-c", ENDLESS.format(call=call)]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            assert child.stdout.readline() == "working\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "interrupted 0.5\n"
        finally:
            child.kill()
