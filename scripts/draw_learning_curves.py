"""Draws docs/learning-curves.svg from the tables of docs/results.md."""

import re
from collections import defaultdict
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parents[1] / "docs"
SYSTEMS = {"hsmm": "o", "soft-tree": "^", "frame-gcrf": "v", "state-gcrf": "D", "default": "s"}
ROW = re.compile(r"^\| `([\w-]+)` \| ([\d,]+) \| ([\d.]+) \| ([\d.]+) \|", re.MULTILINE)


def main() -> None:
    english = (DOCS / "results.md").read_text(encoding="utf-8").partition("## Other speakers")[0]
    points = defaultdict(list)
    for system, size, distortion, pitch in ROW.findall(english):
        points[system].append((int(size.replace(",", "")), float(distortion), float(pitch)))
    figure = Figure(figsize=(8, 3), layout="constrained")
    for column, title in enumerate(["Distortion, dB", "Pitch error, cents"], 1):
        axes = figure.add_subplot(1, 2, column, xscale="log", xlabel="Training sentences", ylabel=title)
        for system, marker in SYSTEMS.items():
            curve = list(zip(*sorted(points[system]), strict=True))
            axes.plot(curve[0], curve[column], marker=marker, markersize=4, label=system)
        axes.set_xticks(ticks := [50, 100, 200, 400, 1000], map(str, ticks))
        axes.minorticks_off()
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "spssx"}):
        figure.savefig(DOCS / "learning-curves.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
