"""The report's pictures. Names and transcripts stay in the page, where they can be read aloud."""

import io
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spssx._arrays import Floats

# Okabe and Ito's colours, which stay apart for colour-blind readers. Markers differ too.
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os^Dv<>P"
_RANGE_DB = 70


def line_styles(count: int) -> list[dict[str, Any]]:
    styles = zip(range(count), cycle(_COLOURS), cycle(_MARKERS))
    return [{"color": colour, "marker": marker, "markersize": 5} for _, colour, marker in styles]


def legend_mark(style: dict[str, Any]) -> bytes:
    figure = Figure((0.4, 0.15))
    figure.add_artist(Line2D([0, 0.5, 1], [0.5] * 3, markevery=[1], **style))
    return _svg(figure)


def learning_curves(curves: Sequence[Sequence[dict[str, Any]]], key: str) -> bytes:
    """One measure against the training size, as SVG. A curve is one model's results at rising sizes."""
    figure = Figure((4.2, 2.9), layout="constrained")
    axes = figure.subplots()
    for results, style in zip(curves, line_styles(len(curves)), strict=True):
        sizes = [result["training_sentences"] for result in results]
        low, high = np.array([result["intervals"][key] or [None, None] for result in results], float).T
        axes.fill_between(sizes, low, high, color=style["color"], alpha=0.08, linewidth=0)
        axes.plot(sizes, np.array([result[key] for result in results], float), **style)
    ticks = sorted({result["training_sentences"] for results in curves for result in results})
    axes.set(xscale="log", xlabel="Training sentences")
    axes.set_xticks(ticks, list(map(str, ticks)))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    return _svg(figure)


def spectrogram_and_pitch(
    decibels: Floats, rate: int, hz: Floats, natural_hz: Floats, seconds: float
) -> bytes:
    """As JPEG. `decibels` is (frames, bins); all frames span `seconds`, and pitch is NaN where unvoiced."""
    figure = Figure((4.6, 3.1), dpi=130)
    margins = {"left": 0.13, "right": 0.99, "bottom": 0.14, "top": 0.97, "hspace": 0.1}
    above, below = figure.subplots(2, sharex=True, height_ratios=[3, 2], gridspec_kw=margins)
    top = float(np.percentile(decibels, 99.5))
    extent = 0, seconds, 0, rate / 2000
    above.imshow(
        decibels.T, "Greys", vmin=top - _RANGE_DB, vmax=top, origin="lower", aspect="auto", extent=extent
    )
    above.set(ylabel="kHz")
    times = np.linspace(0, seconds, len(hz))
    below.plot(times, natural_hz, color="#9a9a9a", linewidth=3)
    if hz is not natural_hz:
        below.plot(times, hz, color=_COLOURS[1], linewidth=1.3)
    if np.isfinite(natural_hz).any():
        low, high = np.nanpercentile(natural_hz, [1, 99])
        below.set(ylim=(low / 1.25, high * 1.25))
    below.set(xlabel="Seconds", ylabel="Pitch, Hz")
    file = io.BytesIO()
    figure.savefig(file, format="jpeg", pil_kwargs={"quality": 80})
    return file.getvalue()


def _svg(figure: Figure) -> bytes:
    file = io.BytesIO()
    with rc_context({"svg.hashsalt": "spssx"}):  # or element names are random
        figure.savefig(file, format="svg", metadata={"Date": None})
    return file.getvalue()
