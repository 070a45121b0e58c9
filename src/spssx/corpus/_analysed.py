"""A corpus with its features."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from spssx._arrays import Floats
from spssx.corpus._cache import key_of
from spssx.corpus._frames import FrameStore
from spssx.corpus._samples import analysed_samples
from spssx.corpus._survey import Survey
from spssx.corpus._utterance import Corpus
from spssx.voice._label import Label, is_pause, phone_of
from spssx.voice._spec import FeatureSpec


@dataclass(frozen=True, eq=False)
class AnalysedCorpus:
    """Frame 0 of an utterance lies at its survey's `start`, and its label's times count from there."""

    corpus: Corpus
    spec: FeatureSpec
    frames: FrameStore
    surveys: tuple[Survey, ...]
    keys: tuple[str, ...]  # of each utterance's features
    denoise: bool = True

    @property
    def digest(self) -> str:
        """Changes with the features' content or order."""
        return key_of(self.keys)

    def without(self, reasons: Mapping[str, str]) -> "AnalysedCorpus":
        """Leaves out the named utterances, as `Corpus.without` does."""
        corpus = self.corpus.without(reasons)
        kept = [i for i, utterance in enumerate(self.corpus.utterances) if utterance.name not in reasons]
        surveys, keys = tuple(self.surveys[i] for i in kept), tuple(self.keys[i] for i in kept)
        return replace(
            self, corpus=corpus, frames=self.frames.select(np.array(kept)), surveys=surveys, keys=keys
        )

    def samples(self, index: int) -> Floats:
        """What an utterance's frames were made from, read again."""
        return analysed_samples(
            self.corpus.utterances[index], self.surveys[index], self.spec.rate, self.denoise
        )

    def in_recording_time(self, index: int, label: Label) -> Label:
        """An aligned label with the times of the file; the outer pauses take back the trimmed silence."""
        found = self.surveys[index]

        def moved(times: Floats) -> Floats:
            times = times + found.start
            if is_pause(phone_of(label.contexts[0])):
                times[0, 0] = 0
            if is_pause(phone_of(label.contexts[-1])) and found.end < found.seconds:
                times[-1, -1] = found.seconds
            return times

        return _retimed(label, moved)


def in_frame_time(label: Label | None, found: Survey) -> Label | None:
    """A label with the times of the analysed part of its recording."""
    if label is None or not found.trimmed:
        return label
    return _retimed(label, lambda times: np.clip(times - found.start, 0, found.end - found.start))


def _retimed(label: Label, change: Callable[[Floats], Floats]) -> Label:
    times, state_times = (None if each is None else change(each) for each in (label.times, label.state_times))
    return replace(label, times=times, state_times=state_times)
