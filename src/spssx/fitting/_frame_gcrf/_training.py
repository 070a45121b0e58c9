"""Fits the frame chain to an aligned corpus."""

import numpy as np

from spssx._arrays import Floats, offsets_of
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import Frames
from spssx.fitting._chain_regions import choose_regions, source_of, static_moments
from spssx.fitting._frame_gcrf._options import FrameGcrfOptions
from spssx.generation._windows import WINDOWS, append_deltas
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._fit import fit_field
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._model import STATES


def observations(frames: Frames, stream: str, usual: Floats) -> Floats:
    """Statics and dynamics. `usual` stands in for the pitch of an utterance that has none."""
    statics = frames.stream(source_of(stream))
    return append_deltas(np.where(np.isnan(statics), usual.astype(statics.dtype), statics), frames.offsets)


def fit_frames(
    data: TrainingData, stream: str, options: FrameGcrfOptions, regions: OverlappingRegions | None = None
) -> tuple[OverlappingRegions, Field]:
    moments = static_moments(data, stream)
    usual = moments.total().mean
    size, starts = len(usual), offsets_of(data.frames.lengths)
    x = np.empty((starts[-1], len(WINDOWS) * size), np.float32)
    for batch in data.frames.batches():
        x[starts[batch.start] : starts[batch.stop]] = observations(data.frames.read(batch), stream, usual)

    def fit(
        regions: OverlappingRegions, x: Floats, centre: Floats, description: str = ""
    ) -> tuple[Field, Runs]:
        runs = Runs.of(regions.memberships(data.contexts), data.durations, data.phone_offsets * STATES)
        return fit_field(
            runs, x, centre, regions.parents(), len(regions), options.span, options, data.workers, description
        ), runs

    def residual(regions: OverlappingRegions) -> Floats:
        field, runs = fit(regions, x[:, :size], usual)
        observed = np.add.reduceat(x[:, :size], runs.run_starts[:-1]) / runs.lengths[:, None]
        return (observed - field.run_moments(runs)[0]).reshape(moments.mean.shape)

    regions = regions or choose_regions(data, stream, options, moments, residual)
    # Dynamics are centred on zero, so that generation need only add the centre of the statics.
    centre = np.pad(usual, (0, x.shape[1] - size))
    return regions, fit(regions, x, centre, f"Fitting the frame chain of the {stream}")[0]
