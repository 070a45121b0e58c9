"""Realignment by the CRF Viterbi."""

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._core import chain
from spssx.alignment._data import TrainingData
from spssx.fitting._chain_realignment import realigned
from spssx.fitting._frame_gcrf._options import FrameGcrfOptions
from spssx.fitting._frame_gcrf._training import observations
from spssx.models._chain._field import Field, Runs
from spssx.regions._memberships import Memberships
from spssx.regions._overlapping import OverlappingRegions

_ALONE_FRAMES = 12  # long enough that the two free ends count for little


def realign(
    data: TrainingData, stream: str, regions: OverlappingRegions, field: Field, options: FrameGcrfOptions
) -> Ints:
    def search(utterance: int) -> tuple[Ints, float]:
        one = slice(utterance, utterance + 1)
        phones = data.phones_of(one)
        x = observations(data.frames.read(one), stream, field.centre[:1])
        return improve(
            field,
            regions.memberships(data.contexts[phones]),
            x,
            data.durations[phones].ravel(),
            options.reach,
        )

    return realigned(data, search, options.realignment_gain)


def improve(
    field: Field, memberships: Memberships, x: Floats, durations: Ints, reach: int
) -> tuple[Ints, float]:
    """Durations with each boundary within `reach` frames, and what they gain in exact log-likelihood.

    The search is Eq. 27 with a normaliser for each state. The true partition function does not split
    by state, so its path is kept only if it proves more likely.
    """
    before = Runs.of(memberships, durations)
    potentials = field.run_potentials(before)
    boundaries = chain.frame_viterbi(
        potentials, _normalisers(potentials), x - field.centre, before.run_starts - reach, 2 * reach + 1
    )
    after = Runs.of(memberships, np.diff(boundaries))
    gain = float(np.sum(field.log_likelihood(after, x) - field.log_likelihood(before, x)))
    return (after.lengths, gain) if gain > 0 else (durations, 0.0)


def _normalisers(potentials: Floats) -> Floats:
    """log Z a frame, of each state as a chain on its own. It is -log p(0), since the potential of 0 is 1."""
    states = len(potentials)
    lengths = np.full(states, _ALONE_FRAMES)
    alone = Runs.of(Memberships.one_each(states), lengths, np.arange(states + 1))
    zeros = np.zeros((lengths.sum(), potentials.shape[-1]))
    return -chain.likelihood(potentials, alone, zeros, False)[0].sum(axis=1) / lengths
