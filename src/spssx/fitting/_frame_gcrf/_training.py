"""Fits the frame chain to an aligned corpus."""

import numpy as np

from spssx._arrays import Floats
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import Frames
from spssx.fitting._chain_fitting import fit_chain, runs_of
from spssx.fitting._chain_regions import choose_regions, source_of, static_moments
from spssx.fitting._frame_gcrf._options import FrameGcrfOptions
from spssx.generation._windows import WINDOWS, append_deltas
from spssx.models._chain._field import Field, Piece
from spssx.regions._overlapping import OverlappingRegions


def observations(frames: Frames, stream: str, usual: Floats) -> Floats:
    """Statics and dynamics. `usual` stands in for the pitch of an utterance that has none."""
    statics = frames.stream(source_of(stream))
    return append_deltas(np.where(np.isnan(statics), usual.astype(statics.dtype), statics), frames.offsets)


def fit_frames(
    data: TrainingData, stream: str, options: FrameGcrfOptions, regions: OverlappingRegions | None = None
) -> tuple[OverlappingRegions, Field]:
    moments = static_moments(data, stream)
    usual = moments.total().mean

    def read(piece: Piece, lanes: slice) -> Floats:
        frames = data.frames.select(piece.sequences)
        return np.concatenate(
            [observations(frames.read(b), stream, usual)[:, lanes] for b in frames.batches()]
        )

    def residual(regions: OverlappingRegions) -> Floats:
        def read_statics(piece: Piece, lanes: slice) -> Floats:
            return read(piece, slice(len(usual)))[:, lanes]

        runs = runs_of(data, regions, data.durations)
        field = fit_chain(data, runs, read_statics, usual, regions, options.span, options, description)
        left = [
            np.add.reduceat(read_statics(piece, slice(None)), piece.runs.run_starts[:-1])
            / piece.runs.lengths[:, None]
            - field.run_moments(piece.runs)[0]
            for piece in runs.pieces
        ]
        return np.concatenate(left).reshape(moments.mean.shape)

    description = f"Fitting the frame chain of the {stream}"
    regions = regions or choose_regions(data, stream, options, moments, residual)
    # Dynamics are centred on zero, so that generation need only add the centre of the statics.
    centre = np.pad(usual, (0, (len(WINDOWS) - 1) * len(usual)))
    runs = runs_of(data, regions, data.durations)
    return regions, fit_chain(data, runs, read, centre, regions, options.span, options, description)
