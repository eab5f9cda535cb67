"""Runs commands and measures their wall time, CPU time and peak memory.

Shared by the benchmarks. Compare CPU times of alternating runs: they change least with the load
on the machine.
"""

import argparse
import contextlib
import os
import platform
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

Command = Sequence[str | Path | int | float]

# A child's peak memory starts from that of its parent, so commands are started by this small
# process and not by the benchmark, which may hold large inputs. The floor is then about 8 MB.
LAUNCHER = """
import os, signal, sys, time
start = time.perf_counter()
child = os.fork()
if child == 0:
    try:
        os.execvp(sys.argv[2], sys.argv[2:])
    except OSError as error:
        print(error, file=sys.stderr, flush=True)
        os._exit(127)
signal.signal(signal.SIGTERM, lambda *_: os.kill(child, signal.SIGKILL))
_, status, usage = os.wait4(child, 0)
figures = (os.waitstatus_to_exitcode(status), time.perf_counter() - start,
           usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
os.write(int(sys.argv[1]), " ".join(map(str, figures)).encode())
"""


@dataclass(frozen=True)
class Run:
    """One finished command. Times are in seconds, and `cpu` is user plus system time."""

    wall: float
    cpu: float
    peak_mb: float
    status: int
    stdout: str
    stderr: str
    timed_out: bool = False


def run(
    command: Command,
    *,
    stdin: Path | None = None,
    cwd: Path | None = None,
    timeout: float | None = None,
    check: bool = True,
) -> Run:
    """Runs `command` once. With `check`, a failure ends the script with the command's message.

    A command that passes `timeout` is stopped, and comes back with `timed_out` set and
    its figures so far.
    """
    words = [str(word) for word in command]
    with (
        open(stdin or os.devnull, "rb") as source,
        tempfile.TemporaryFile() as out,
        tempfile.TemporaryFile() as err,
        tempfile.TemporaryFile() as report,
    ):
        start = time.perf_counter()
        launcher = subprocess.Popen(
            [sys.executable, "-SI", "-c", LAUNCHER, str(report.fileno()), *words],
            stdin=source,
            stdout=out,
            stderr=err,
            cwd=cwd,
            pass_fds=[report.fileno()],
            start_new_session=True,
        )
        timed_out = not _ends_in_time(launcher, timeout)
        waited = time.perf_counter() - start
        for file in (out, err, report):
            file.seek(0)
        stdout, stderr = (file.read().decode(errors="replace") for file in (out, err))
        figures = report.read().split()
    if not figures:
        return Run(waited, waited, 0.0, -signal.SIGKILL, stdout, stderr, timed_out=True)
    status, wall, cpu, peak = map(float, figures)
    if check and status != 0 and not timed_out:
        sys.exit(f"{shlex.join(words)} ended with status {status:.0f}:\n{stderr}")
    peak_bytes = peak if sys.platform == "darwin" else peak * 1024
    return Run(wall, cpu, peak_bytes / 1e6, int(status), stdout, stderr, timed_out)


def _ends_in_time(launcher: "subprocess.Popen[bytes]", timeout: float | None) -> bool:
    try:
        launcher.wait(timeout)
        return True
    except subprocess.TimeoutExpired:
        # The launcher stops the command, and still reports its figures.
        launcher.terminate()
        launcher.wait()
        return False
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(launcher.pid, signal.SIGKILL)
        launcher.wait()


def compare(
    commands: Mapping[str, Command], rounds: int = 3, *, timeout: float | None = None
) -> dict[str, Run]:
    """Runs the commands in turn, `rounds` times over, and gives each one's run of least CPU time.

    A command that timed out is not run again.
    """
    best: dict[str, Run] = {}
    for _ in range(rounds):
        for name, command in commands.items():
            if name in best and best[name].timed_out:
                continue
            latest = run(command, timeout=timeout)
            if name not in best or latest.cpu < best[name].cpu:
                best[name] = latest
    return best


def best_of(command: Command, rounds: int = 3, *, timeout: float | None = None) -> Run:
    """The run of least CPU time among `rounds`."""
    return compare({"": command}, rounds, timeout=timeout)[""]


def add_bin_option(parser: argparse.ArgumentParser) -> None:
    """Adds `--bin`, the folder of the built programs."""
    parser.add_argument(
        "--bin",
        type=Path,
        default=ROOT / "target" / "release",
        help="the folder of the built programs (default: target/release)",
    )


def program(folder: Path, name: str) -> Path:
    """The path of a built program; ends the script if it is not there."""
    path = (folder / name).resolve()
    if not path.is_file():
        sys.exit(f"{path} is missing: run `cargo build --release`, or pass --bin")
    return path


def processor() -> str:
    """The processor's name and number of cores, to print beside a figure."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if "model name" in line]
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A Markdown table with aligned columns."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    padded = (map(str.ljust, row, widths) for row in cells)
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)
