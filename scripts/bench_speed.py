"""Times prefixprob beside a plain scalar parser and the peers on PyPI, and checks every value.

    python3 scripts/bench_speed.py [--vectors] [--scaling] [--peers] [--plot FILE] WORKLOAD...

A workload is GRAMMAR:CORPUS, or `dense` for a full binary grammar that is made here. The grammar
may be in any format. The baseline needs it to be a consistent PCFG without empty rules.
Times are of whole processes on one thread, loading included.
"""

import argparse
import importlib.util
import json
import math
import random
import re
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import measure

SOURCES = Path(__file__).resolve().parent / "speed"
TOLERANCE = 1e-9
PEERS = {"genlm": "prefix_logprob", "nltk": "sentence_logprob"}


@dataclass(frozen=True)
class Workload:
    """A grammar as the baseline reads it, and the lines that it knows every word of."""

    name: str
    grammar: Path
    plain_grammar: Path
    rules: int
    lines: list[str]


class Bench:
    """The programs, and a folder for their inputs."""

    def __init__(self, folder: Path, programs: Path, rounds: int) -> None:
        self.folder, self.programs, self.rounds = folder, programs, rounds
        self.baseline = self.compile("baseline")

    def compile(self, name: str, *flags: str) -> Path:
        program = self.folder / name
        source = SOURCES / f"{name}.rs"
        measure.run(["rustc", "-O", "--edition=2021", *flags, source, "-o", program])
        return program

    def corpus(self, lines: Sequence[str], name: str = "lines") -> Path:
        path = self.folder / f"{name}.txt"
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return path

    def ours(
        self, workload: Workload, corpus: Path, name: str = "prefixprob", threads: int = 1
    ) -> measure.Command:
        flags: measure.Command = ["--format", "json", "--threads", threads, "--prefixes", corpus]
        return [measure.program(self.programs, name), "--grammar", workload.grammar, *flags]

    def load(self, argument: str, most_lines: int | None) -> Workload:
        if argument == "dense":
            grammar, corpus = write_dense(self.folder)
        elif ":" in argument:
            grammar, corpus = map(Path, argument.rsplit(":", 1))
        else:
            sys.exit(f"{argument}: a workload is GRAMMAR:CORPUS, or dense")
        gramtool = measure.program(self.programs, "gramtool")
        text = measure.run([gramtool, "convert", "--grammar", grammar, "--to", "nltk"]).stdout
        declaration, *rules = re.sub(r"\\([\\'\"])", r"\1", text).splitlines()
        rules.sort(key=lambda rule: rule.split()[0] != declaration.split()[1])
        words = {word[1:-1] for rule in rules for word in rule.split() if word[0] in "'\""}
        stand_in = "<unk>" if "<unk>" in words else None
        lines = [
            " ".join(word if word in words else stand_in or word for word in line.split())
            for line in corpus.read_text(encoding="utf-8").splitlines()
            if line.strip()
        ]
        plain = self.corpus(rules, f"{grammar.stem}.plain")
        return Workload(grammar.stem, grammar, plain, len(rules), lines[:most_lines])

    def race(
        self, workload: Workload, lines: Sequence[str], vectors: Sequence[str] = ()
    ) -> dict[str, measure.Run]:
        """The baseline, prefixprob, and prefixprob held to each set of vector instructions."""
        corpus = self.corpus(lines)
        ours = self.ours(workload, corpus)
        commands = {"baseline": [self.baseline, workload.plain_grammar, corpus], "prefixprob": ours}
        commands |= {name: ["env", f"PREFIXPROB_VECTORS={name}", *ours] for name in vectors}
        runs = measure.compare(commands, self.rounds)
        expected = [line.split("\t") for line in runs["baseline"].stdout.splitlines()]
        for name in ["prefixprob", *vectors]:
            for field, column in ("sentence_logprob", 0), ("prefix_logprob", -1):
                error = worst(logs(runs[name], field), [float(row[column]) for row in expected])
                if error > TOLERANCE:
                    sys.exit(f"{workload.name}: {field} is off the baseline's by {error:.1e}")
        return runs


def write_dense(folder: Path) -> tuple[Path, Path]:
    """Every binary rule over 12 phrases and 24 tags, every tag to 200 words, and random lines."""
    draw = random.Random(1)
    phrases, tags = [f"P{n}" for n in range(12)], [f"T{n}" for n in range(24)]
    words = [f"w{n}" for n in range(200)]
    pairs = [f"{left} {right}" for left in phrases + tags for right in phrases + tags]
    rules: list[str] = []
    for lhs in phrases + tags:
        bodies = pairs if lhs in phrases else [f"'{word}'" for word in words]
        weights = [draw.random() for _ in bodies]
        total = math.fsum(weights)
        rules += (f"{lhs} -> {b} [{w / total!r}]\n" for b, w in zip(bodies, weights, strict=True))
    lines = (" ".join(draw.choices(words, k=draw.randint(5, 35))) + "\n" for _ in range(120))
    (folder / "dense.pcfg").write_text("".join(rules))
    (folder / "dense.txt").write_text("".join(lines))
    return folder / "dense.pcfg", folder / "dense.txt"


def logs(run: measure.Run, field: str) -> list[float]:
    values = (json.loads(row)[field] for row in run.stdout.splitlines())
    return [-math.inf if value is None else value for value in values]


def worst(found: Sequence[float], expected: Sequence[float]) -> float:
    return max((abs(a - b) for a, b in zip(found, expected, strict=True) if a != b), default=0.0)


def scaling(bench: Bench, workload: Workload) -> list[str]:
    """Two threads against one, and the top ten after every word against scoring."""
    corpus = bench.corpus(workload.lines)
    lines = [line.split() for line in workload.lines]
    prefixes = [" ".join(words[:end]) for words in lines for end in range(1, len(words) + 1)]
    commands = [
        bench.ours(workload, corpus),
        bench.ours(workload, corpus, threads=2),
        bench.ours(workload, bench.corpus(prefixes, "prefixes"), "nextword"),
    ]
    rounds = [[measure.run(command).wall for command in commands] for _ in range(bench.rounds + 2)]
    one, two, nextword = map(min, zip(*rounds, strict=True))
    return [workload.name, f"{one / two:.2f}", f"{nextword / one:.2f}"]


def peer(bench: Bench, workload: Workload, name: str, timeout: float) -> list[str]:
    """What a peer finishes in `timeout` of the lines, shortest first, and whether it is right."""
    if importlib.util.find_spec(name) is None:
        return [workload.name, name, "not installed", "", ""]
    lines = sorted(workload.lines, key=lambda line: len(line.split()))
    command = [sys.executable, SOURCES / "peers.py", name, workload.plain_grammar]
    theirs = measure.run([*map(str, command), bench.corpus(lines)], timeout=timeout, check=False)
    found = [float(value) for value in theirs.stdout.split()]
    finished = f"{len(found)} of {len(lines)}" + ("" if theirs.status <= 0 else ", then an error")
    if not found:
        return [workload.name, name, finished, "", ""]
    ours = measure.best_of(bench.ours(workload, bench.corpus(lines[: len(found)])))
    error = worst(found, logs(ours, PEERS[name]))
    is_comparable = error <= 1e-6 and len(found) == len(lines)
    ratio = f"{theirs.cpu / ours.cpu:.0f}" if is_comparable else ""
    return [workload.name, name, finished, f"{error:.1e}", ratio]


def plot(bench: Bench, path: Path, races: list[tuple[Workload, dict[str, measure.Run]]]) -> None:
    """Time against length on the first workload, loading taken out, and against grammar size."""
    import plotting

    names, first = ["baseline", "prefixprob"], races[0][0]
    loading = bench.race(first, [])
    by_length: dict[str, list[tuple[float, float]]] = {name: [] for name in names}
    for length in range(5, 61, 5):
        lines = [line for line in first.lines if abs(len(line.split()) - length) <= 2]
        if len(lines) >= 3:
            mean = sum(len(line.split()) for line in lines) / len(lines)
            for name, run in bench.race(first, lines).items():
                by_length[name].append((mean, 1e3 * (run.cpu - loading[name].cpu) / len(lines)))
    by_size = {
        name: sorted(
            (float(load.rules), 1e6 * runs[name].cpu / sum(len(x.split()) for x in load.lines))
            for load, runs in races
        )
        for name in names
    }
    plotting.plot(
        path,
        plotting.Panel("words in a line", "ms a line", by_length, first.name, log_y=True),
        plotting.Panel("rules", "µs a word", by_size, "all workloads", log_x=True, log_y=True),
    )


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("workloads", nargs="+", metavar="WORKLOAD")
    parser.add_argument("--lines", type=int, help="use only the first N lines of each corpus")
    parser.add_argument("--rounds", type=int, default=3, help="take the best of N runs")
    parser.add_argument("--vectors", action="store_true", help="time AVX2 and portable code too")
    parser.add_argument("--scaling", action="store_true", help="time two threads, and nextword")
    parser.add_argument("--peers", action="store_true", help="run genlm-grammar and NLTK")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each peer")
    parser.add_argument("--plot", type=Path, help="draw time against length and grammar size")
    measure.add_bin_option(parser)
    args = parser.parse_args()
    vectors = ["avx2", "portable"] if args.vectors else []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), args.bin, args.rounds)
        rates = measure.run([bench.compile("multiply_add", "-Ctarget-cpu=native")]).stdout.split()
        print(f"{measure.processor()}. A multiply-add of eight takes", end=" ")
        print(f"{rates[0]} ns in registers, and {rates[1]} ns in the cache.\n")
        workloads = [bench.load(argument, args.lines) for argument in args.workloads]
        races = [
            (workload, bench.race(workload, workload.lines, vectors)) for workload in workloads
        ]
        rows: list[Sequence[object]] = []
        for workload, runs in races:
            baseline, *ours = runs.values()
            sizes = [workload.name, workload.rules, len(workload.lines)]
            costs = [f"{baseline.cpu:.3f}", f"{ours[0].cpu:.3f}", f"{ours[0].peak_mb:.0f}"]
            rows.append([*sizes, *costs, *(f"{baseline.cpu / run.cpu:.1f}" for run in ours)])
        header = ["workload", "rules", "lines", "baseline s", "prefixprob s", "MB", "ratio"]
        print(measure.table([*header, *vectors], rows), flush=True)
        if args.scaling:
            rows = [scaling(bench, workload) for workload in workloads]
            print("\n" + measure.table(["workload", "two threads", "nextword"], rows), flush=True)
        if args.peers:
            rows = [peer(bench, load, name, args.timeout) for load in workloads for name in PEERS]
            print("\n" + measure.table(["workload", "peer", "lines", "error", "ratio"], rows))
        if args.plot:
            plot(bench, args.plot, races)


if __name__ == "__main__":
    main()
