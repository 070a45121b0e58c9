"""What the acoustic network learns from: excerpts of aligned speech, in each speaker's standard units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spssx._arrays import Bools, Floats, Ints, offsets_of
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import FrameStore
from spssx.voice._model import STATES

_SURVEYED_UTTERANCES = 200
_LONGEST_EXCERPT = 96  # phones; a batch of short excerpts holds more speakers and sentences
# An utterance's mean pitch cannot be told from its text, so it is taken out. That of a short one is mostly
# its intonation, so with this many voiced frames only half is.
_LEVELLING_FRAMES = 200


@dataclass(frozen=True, eq=False)
class Standard:
    """A speaker's usual features, outside pauses. The columns are the spectrum, log F0 and aperiodicity."""

    centre: Floats
    spread: Floats
    state_frames: float  # the mean length of a state


@dataclass(frozen=True, eq=False)
class AlignedSpeaker:
    labels: tuple[str, ...]
    pauses: Bools
    phone_offsets: Ints
    durations: Ints
    frames: FrameStore

    @classmethod
    def of(cls, data: TrainingData) -> "AlignedSpeaker":
        return cls(
            data.contexts.labels, data.contexts.pauses, data.phone_offsets, data.durations, data.frames
        )

    def with_durations(self, durations: Ints) -> "AlignedSpeaker":
        """It keeps its standard, in whose units a network may already have learnt."""
        changed = replace(self, durations=durations)
        vars(changed)["standard"] = self.standard
        return changed

    def phones_of(self, utterance: int) -> slice:
        return slice(*self.phone_offsets[utterance : utterance + 2].tolist())

    @cached_property
    def standard(self) -> Standard:
        spoken = []
        for utterance in range(0, len(self.frames), 1 + len(self.frames) // _SURVEYED_UTTERANCES):
            phones = self.phones_of(utterance)
            speech = np.repeat(~self.pauses[phones], self.durations[phones].sum(axis=1))
            values = self.frames.read(slice(utterance, utterance + 1)).values
            spoken.append(values[speech] if speech.any() else values)
        known = np.ma.masked_invalid(np.concatenate(spoken).astype(np.float64))
        centre, spread = known.mean(axis=0).filled(0), known.std(axis=0).filled(0) + 1e-3
        lengths = self.durations if self.pauses.all() else self.durations[~self.pauses]
        return Standard(centre.astype(np.float32), spread.astype(np.float32), float(lengths.mean()))

    def standardised(self, utterance: int) -> tuple[Floats, Bools]:
        """Its frames, with the pitch levelled and bridged; and which of them are voiced."""
        frames, pitch = self.frames.read(slice(utterance, utterance + 1)), self.frames.spectrum_size
        voiced = np.isfinite(frames.values[:, pitch])
        frames.values[:, pitch] = frames.stream("contour")[:, 0]
        values = np.nan_to_num((frames.values - self.standard.centre) / self.standard.spread, copy=False)
        values[:, pitch] -= values[voiced, pitch].sum() / (voiced.sum() + _LEVELLING_FRAMES)
        return values, voiced


@dataclass(frozen=True, eq=False)
class Excerpts:
    """Runs of phones, end to end."""

    speakers: Ints  # of each excerpt
    phone_offsets: Ints
    labels: tuple[str, ...]
    pauses: Bools
    durations: Ints  # (phones, states), in frames
    lengths: Floats  # the same, over the speaker's mean
    frames: Floats
    voiced: Bools

    @classmethod
    def of(cls, speakers: Sequence[AlignedSpeaker], places: Sequence[tuple[int, int, slice]]) -> "Excerpts":
        """A place is a speaker, an utterance, and a run of that utterance's phones."""
        labels: list[str] = []
        columns = []
        for number, utterance, run in places:
            speaker = speakers[number]
            phones = speaker.phones_of(utterance)
            durations = speaker.durations[phones]
            edges = offsets_of(durations.ravel())[::STATES]
            first, end, _ = run.indices(len(durations))
            values, voiced = (each[edges[first] : edges[end]] for each in speaker.standardised(utterance))
            lengths = (durations[run] / speaker.standard.state_frames).astype(np.float32)
            labels += speaker.labels[phones][run]
            columns.append((speaker.pauses[phones][run], durations[run], lengths, values, voiced))
        offsets = offsets_of([len(each[0]) for each in columns])
        joined = map(np.concatenate, zip(*columns, strict=True))
        return cls(np.array([place[0] for place in places]), offsets, tuple(labels), *joined)


class ExcerptSource:
    """Draws batches of about `phones` phones. `utterances` holds those of each speaker that may be used."""

    def __init__(self, speakers: Sequence[AlignedSpeaker], utterances: Sequence[Ints], phones: int) -> None:
        self._speakers, self._phones = speakers, phones
        self._places = [(number, int(each)) for number, own in enumerate(utterances) for each in own]
        sizes = [np.diff(each.phone_offsets)[own] for each, own in zip(speakers, utterances, strict=True)]
        self._sizes = np.concatenate(sizes)
        # A speaker with four times the speech is heard twice as often.
        shares = [np.maximum(own / _LONGEST_EXCERPT, 1) / np.sqrt(own.sum()) for own in sizes]
        self._shares = np.cumsum(np.concatenate(shares))

    def draw(self, rng: np.random.Generator) -> Excerpts:
        places, phones = [], 0
        while phones < self._phones:
            index = int(np.searchsorted(self._shares, rng.random() * self._shares[-1]))
            size = int(self._sizes[index])
            length = min(size, _LONGEST_EXCERPT)
            # An excerpt that would overhang an end is moved inside, so that the ends are heard enough.
            first = int(np.clip(rng.integers(-length // 2, size - length // 2), 0, size - length))
            places.append((*self._places[index], slice(first, first + length)))
            phones += length
        return Excerpts.of(self._speakers, places)
