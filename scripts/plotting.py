"""One look for the plots in docs/img/: small, the same bytes for the same data, and readable
without colour. Needs matplotlib."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "img"

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
MARKERS = "os^Dv<>"


@dataclass(frozen=True)
class Panel:
    """One pair of axes. `series` maps each line's label to its (x, y) points."""

    x_label: str
    y_label: str
    series: Mapping[str, Sequence[tuple[float, float]]] = field(default_factory=dict)
    title: str = ""
    log_x: bool = False
    log_y: bool = False


def plot(path: Path, *panels: Panel) -> None:
    """Draws the panels side by side. The suffix of `path` chooses SVG or PNG."""
    figure = Figure(figsize=(1.6 + 3.6 * len(panels), 3.3), layout="constrained")
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(1, len(panels), number)
        styles = zip(cycle(COLOURS), cycle(MARKERS))
        for (label, points), (colour, marker) in zip(panel.series.items(), styles, strict=False):
            xs, ys = [x for x, _ in points], [y for _, y in points]
            axes.plot(xs, ys, label=label, color=colour, marker=marker, markersize=4)
        axes.set(xlabel=panel.x_label, ylabel=panel.y_label, title=panel.title)
        if panel.log_x:
            axes.set_xscale("log")
        elif all(x == int(x) for points in panel.series.values() for x, _ in points):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        if panel.log_y:
            axes.set_yscale("log")
        axes.grid(color="#e4e4e4", linewidth=0.6)
        axes.spines[["top", "right"]].set_visible(False)
        if len(panel.series) > 1:
            axes.legend(frameon=False, fontsize="small")
    save(figure, path)


def save(figure: Figure, path: Path) -> None:
    """Writes any figure without a date or random ids, and with its text as text."""
    path.parent.mkdir(parents=True, exist_ok=True)
    metadata = {"Date": None} if path.suffix == ".svg" else {"Software": None}
    with matplotlib.rc_context({"svg.hashsalt": "plot", "svg.fonttype": "none"}):
        figure.savefig(path, dpi=110, metadata=metadata)
