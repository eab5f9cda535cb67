#!/usr/bin/env python3
"""Runs the corpus experiments of Sato and Meyer (2014) on any PCFG and corpus.

1. By length, minus the log of the mean probability of sentences, and of the prefixes left when
   their last word is deleted: under uniform parameters, and under those that EM learns.
2. The time per prefix of the PCFG and of the PLCG over the same rules, on both engines.
"""

import argparse
import json
import math
import random
import re
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import measure

LENGTHS = range(2, 23)
ENGINES = ["chart", "prover"]
WEIGHT = re.compile(r" \[[^\s\]]+\]$", re.MULTILINE)

Sentence = list[str]


@dataclass(frozen=True)
class Point:
    """Minus the natural logs of the mean probabilities at one sentence length."""

    length: int
    count: int
    sentence: float
    prefix: float

    @property
    def gap(self) -> float:
        return self.sentence - self.prefix


@dataclass(frozen=True)
class Lab:
    """The programs, and a folder for the files that pass between them."""

    gramtool: Path
    prefixprob: Path
    folder: Path

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def write_lines(self, lines: list[Sentence]) -> Path:
        return self.write("lines.txt", "".join(" ".join(line) + "\n" for line in lines))

    def scoring(self, grammar: Path, lines: list[Sentence]) -> list[str | Path]:
        prefixes = self.write_lines(lines)
        return [self.prefixprob, "--grammar", grammar, "--prefixes", prefixes]

    def logs(self, grammar: Path, lines: list[Sentence], field: str) -> list[float]:
        run = measure.run([*self.scoring(grammar, lines), "--format", "json"])
        values = [json.loads(row)[field] for row in run.stdout.split("\n") if row]
        return [-math.inf if value is None else value for value in values]


def grammars(lab: Lab, args: argparse.Namespace) -> dict[str, Path]:
    """The rules with uniform parameters as a PCFG and a PLCG, and the PCFG that EM learns."""
    convert: list[str | Path] = [lab.gramtool, "convert", "--grammar", args.grammar, "--to", "nltk"]
    if args.lexicon:
        convert += ["--lexicon", args.lexicon]
    rules = WEIGHT.sub("", measure.run([*convert, "--weights", "normalize"]).stdout)
    uniform = lab.write("uniform.pcfg", rules)
    train: measure.Command = [lab.gramtool, "train", "--grammar", uniform, "--corpus", args.corpus]
    learned = measure.run([*train, "--iterations", args.iterations])
    print(learned.stderr.strip().rpartition("\n")[2], file=sys.stderr)
    return {
        "uniform": uniform,
        "learned": lab.write("learned.pcfg", learned.stdout),
        "PLCG": lab.write("uniform.plcg", rules),
    }


def minus_log_mean(logs: list[float]) -> float:
    """Without leaving the logarithms, which long sentences need."""
    top = max(logs)
    return -top - math.log(statistics.fmean(math.exp(log - top) for log in logs))


def curve(lab: Lab, grammar: Path, sample: list[Sentence]) -> list[Point]:
    whole = lab.logs(grammar, sample, "sentence_logprob")
    cut = lab.logs(grammar, [line[:-1] for line in sample], "prefix_logprob")
    points = []
    for length in sorted({len(line) for line in sample}):
        places = [place for place, line in enumerate(sample) if len(line) == length]
        means = (minus_log_mean([logs[p] for p in places]) for logs in (whole, cut))
        points.append(Point(length, len(places), *means))
    return points


def report_curves(uniform: list[Point], learned: list[Point]) -> None:
    header = ["length", "sentences"]
    header += [f"{a} {b}" for a in ("uniform", "learned") for b in ("sentence", "prefix")]
    pairs = list(zip(uniform, learned, strict=True))
    rows = [
        [a.length, a.count]
        + [f"{value:.2f}" for value in (a.sentence, a.prefix, b.sentence, b.prefix)]
        for a, b in pairs
    ]
    print(measure.table(header, rows), end="\n\n")
    for name, points in ("uniform", uniform), ("learned", learned):
        print(f"mean gap, {name}: {statistics.fmean(p.gap for p in points):.2f}")
    narrowing = [a.gap - b.gap for a, b in pairs]
    if len(narrowing) > 1 and (spread := statistics.stdev(narrowing)) > 0:
        t = statistics.fmean(narrowing) / spread * math.sqrt(len(narrowing))
        print(f"paired t over the lengths: {t:.2f} ({len(pairs) - 1} degrees of freedom)")


def draw(path: Path, curves: dict[str, list[Point]]) -> None:
    import plotting

    panels = [
        plotting.Panel(
            "sentence length",
            "− ln mean probability",
            {
                "sentence": [(point.length, point.sentence) for point in points],
                "prefix": [(point.length, point.prefix) for point in points],
            },
            title=f"{name} parameters",
        )
        for name, points in curves.items()
    ]
    plotting.plot(path, *panels)


def report_times(
    lab: Lab, models: dict[str, Path], prefixes: list[Sentence], timeout: float
) -> None:
    """CPU time on one thread, with the loading of the grammar counted in."""
    rows = []
    for name, grammar in models.items():
        row = [name]
        for engine in ENGINES:
            command = [*lab.scoring(grammar, prefixes), "--engine", engine, "--threads", "1"]
            run = measure.run(command, timeout=timeout, check=False)
            each = f"{1000 * run.cpu / len(prefixes):.3g}"
            if run.timed_out:
                each = f"over {each}"
            elif run.status != 0:
                each = "failed"
                print(f"{name} on the {engine}: {run.stderr.strip()}", file=sys.stderr)
            row.append(each)
        rows.append(row)
    print(f"\nms per prefix, over {len(prefixes)} prefixes ({measure.processor()}):\n")
    print(measure.table(["grammar", *ENGINES], rows))


def parsed_sentences(lab: Lab, grammar: Path, corpus: Path) -> list[Sentence]:
    """The corpus's sentences of the lengths in question, as the programs read them."""
    command: measure.Command = [lab.prefixprob, "--grammar", grammar, "--prefixes", corpus]
    run = measure.run([*command, "--max-words", LENGTHS[-1], "--format", "json"], check=False)
    rows = [json.loads(row) for row in run.stdout.split("\n") if row]
    parsed = [row["text"].split(" ") for row in rows if row["sentence_logprob"] is not None]
    sentences = [line for line in parsed if len(line) in LENGTHS]
    if not sentences:
        sys.exit(f"no sentence of {LENGTHS[0]} to {LENGTHS[-1]} words parses\n{run.stderr}")
    print(f"{len(sentences)} of {len(rows)} lines are used", file=sys.stderr)
    return sentences


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add(
        "--grammar",
        type=Path,
        default=measure.ROOT / "grammars" / "atr-sized.pcfg",
        help="in any format; its weights are not used (default: the synthetic atr-sized)",
    )
    add("--lexicon", type=Path, help="for a format that has one")
    add("--corpus", type=Path, default=measure.ROOT / "corpora" / "atr-sized.txt")
    add("--plot", type=Path, help="an .svg or .png file to draw in; needs matplotlib")
    add("--sample", type=int, default=100, help="sentences per length, and prefixes to time")
    add("--iterations", type=int, default=200, help="the most rounds of EM")
    add("--timeout", type=float, default=300, help="seconds for each timing; 0 skips them")
    add("--seed", type=int, default=1)
    measure.add_bin_option(parser)
    args = parser.parse_args()
    if args.sample < 1:
        parser.error("--sample must be at least 1")
    return args


def main() -> None:
    args = arguments()
    chance = random.Random(args.seed)

    def some(lines: list[Sentence]) -> list[Sentence]:
        return chance.sample(lines, min(args.sample, len(lines)))

    programs = [measure.program(args.bin, name) for name in ("gramtool", "prefixprob")]
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(programs[0], programs[1], Path(folder))
        models = grammars(lab, args)
        sentences = parsed_sentences(lab, models["uniform"], args.corpus)
        by_length = ([s for s in sentences if len(s) == length] for length in LENGTHS)
        sample = [sentence for lines in by_length for sentence in some(lines)]
        curves = {name: curve(lab, models[name], sample) for name in ("uniform", "learned")}
        report_curves(curves["uniform"], curves["learned"])
        if args.plot:
            draw(args.plot, curves)
        if args.timeout > 0:
            timed = {"PCFG": models["uniform"], "PLCG": models["PLCG"]}
            report_times(lab, timed, [line[:-1] for line in some(sentences)], args.timeout)


if __name__ == "__main__":
    main()
