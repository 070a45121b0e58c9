"""What a refiner learns from: a voice's own spectrum beside that of the recording, frame for frame."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bools, Floats, Ints
from spssx.alignment._data import TrainingData
from spssx.audio._fine_analysis import analyse_finely
from spssx.corpus._analysed import AnalysedCorpus
from spssx.fitting._refiner._network import columns_of
from spssx.voice._features import Features
from spssx.voice._model import GlobalVariance, Request, StreamModel

_MOST_FRAMES = 240_000


@dataclass(frozen=True, eq=False)
class Pair:
    """One utterance, or a part of one."""

    spoken: Features  # the voice's spectrum, with the recording's pitch
    recorded: Floats  # the fine spectrum
    speech: Bools

    @classmethod
    def of(cls, spectrum: StreamModel, request: Request, fine: Features) -> "Pair":
        """`request` has the recording's own durations, and `fine` is its fine analysis."""
        spoken = Features(spectrum.generate(request), fine.log_f0, fine.aperiodicity)
        speech = np.repeat(~request.contexts.pauses, request.durations.sum(axis=1))
        return cls(spoken, fine.spectrum.astype(np.float32), speech)

    def __getitem__(self, frames: slice) -> "Pair":
        return Pair(self.spoken[frames], self.recorded[frames], self.speech[frames])

    def lengthened(self) -> Floats:
        """The voice's spectrum, with zeros for the coefficients that only the fine one has."""
        spectrum = np.zeros(self.recorded.shape, np.float32)
        spectrum[:, : self.spoken.spectrum.shape[1]] = self.spoken.spectrum
        return spectrum


@dataclass(frozen=True, eq=False)
class Units:
    """How one speaker's frames are measured. A refiner's output y is a change of `usual` + `unit` × y."""

    centre: Floats  # of the inputs' columns
    scale: Floats
    usual: Floats
    unit: Floats

    @classmethod
    def of(cls, pairs: list[Pair]) -> "Units":
        known = np.ma.masked_invalid(np.concatenate([columns_of(pair.spoken) for pair in pairs]))
        centre, spread = known.mean(axis=0).filled(0), known.std(axis=0).filled(0) + 1e-3
        # The broad shape of the spectrum stays larger than its detail.
        spread[:-2] = np.maximum(np.sqrt(spread[:-2] * np.median(spread[:-2])), spread[:-2] / 1.5)
        spread[-2:] = 0.5, max(spread[-1], 0.05)
        recorded = np.concatenate([pair.recorded for pair in pairs], dtype=np.float32)
        usual = (recorded - np.concatenate([pair.lengthened() for pair in pairs])).mean(axis=0)
        # Halfway between counting every coefficient alike and counting each by its spread.
        unit = np.sqrt(0.2 * recorded.std(axis=0) + 1e-6)
        return cls(centre.astype(np.float32), (1 / spread).astype(np.float32), usual, unit)

    def targets(self, pair: Pair) -> Floats:
        return (pair.recorded - pair.lengthened() - self.usual) / self.unit


def pairs_of(
    spectrum: StreamModel, variance: GlobalVariance | None, analysed: AnalysedCorpus, data: TrainingData
) -> list[Pair]:
    def pair(index: int) -> Pair:
        phones = data.phones_of(slice(index, index + 1))
        request = Request(data.contexts[phones], data.durations[phones], None, variance)
        return Pair.of(spectrum, request, fine_features(analysed, index))

    chosen = spread_over(data.frames.lengths, _MOST_FRAMES)
    return list(data.workers.map(pair, chosen, "Comparing the voice with its recordings"))


def fine_features(analysed: AnalysedCorpus, index: int) -> Features:
    usual = Features.unpack(analysed.frames.read(slice(index, index + 1)).values, analysed.spec)
    return analyse_finely(analysed.samples(index), usual, analysed.spec)


def spread_over(lengths: Ints, frames: int) -> list[int]:
    """Utterances at even steps, with about so many frames together; or all, if they have fewer."""
    count = int(np.ceil(len(lengths) * min(frames / lengths.sum(), 1)))
    return (np.arange(count) * len(lengths) // count).tolist()
