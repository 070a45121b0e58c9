"""A few sentences to hear and to look at: the recording, and each voice beside it."""

import io
from dataclasses import dataclass, replace

import numpy as np
import soundfile

from spssx._arrays import Floats
from spssx.audio._cepstrum import log_amplitude
from spssx.audio._level import speech_level
from spssx.audio._reading import resample
from spssx.corpus._recording import read_recording
from spssx.evaluation._plots import spectrogram_and_pitch
from spssx.evaluation._scoring_set import ScoringSet
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import mel_cepstra
from spssx.voice._voice import Voice

EXAMPLES = 5
_LEVEL_DB = -26.0  # the same for every clip, since listeners prefer the louder one
_BINS = 129


@dataclass(frozen=True)
class Clip:
    source: str
    flac: bytes
    jpeg: bytes
    description: str  # the plot in words


@dataclass(frozen=True)
class Example:
    name: str
    text: str
    clips: list[Clip]  # the recording's is the first


class Examples:
    def __init__(self, test: ScoringSet) -> None:
        front_end, spec = test.parts.front_end, test.parts.spec
        self.language = front_end.language if front_end else ""
        self.notice = test.analysed.corpus.notice
        self.sentences = []
        for index, utterance in enumerate(test.analysed.corpus.utterances[:EXAMPLES]):
            samples, rate = read_recording(utterance)
            part = test.analysed.surveys[index]
            samples = resample(samples[round(part.start * rate) : round(part.end * rate)], rate, spec.rate)
            natural = test.natural(index)
            text = utterance.text or " ".join(test.label(index).phones)
            self.sentences.append(
                Example(utterance.name, text, [_clip("Recording", samples, natural, natural, spec)])
            )

    def add(self, source: str, test: ScoringSet) -> None:
        voice, spec = Voice(test.original), test.original.spec
        for index, example in enumerate(self.sentences):
            spoken, natural = voice.trajectories(labels=test.label(index)), test.natural(index)
            edges = [0, *(phone.end for phone in spoken.phones)]
            times = np.interp(
                (np.arange(len(natural)) + 0.5) * test.parts.spec.frame_seconds, test.edges(index), edges
            )
            rows = np.minimum(times / spec.frame_seconds, len(spoken.log_f0) - 1).astype(int)
            stretched = replace(natural, spectrum=spoken.spectrum[rows], log_f0=spoken.log_f0[rows])
            example.clips.append(_clip(source, voice.vocode(spoken).samples, stretched, natural, spec))


def _clip(source: str, samples: Floats, shown: Features, natural: Features, spec: FeatureSpec) -> Clip:
    gain = min(
        10 ** ((_LEVEL_DB - speech_level(samples, spec.rate)) / 20), 0.99 / max(np.abs(samples).max(), 1e-9)
    )
    flac = io.BytesIO()
    soundfile.write(flac, samples * gain, spec.rate, "PCM_16", format="FLAC")
    natural_hz = np.exp(natural.log_f0)
    hz = natural_hz if shown is natural else np.exp(shown.log_f0)
    cepstra = mel_cepstra(shown.spectrum, spec)
    decibels = 20 / np.log(10) * log_amplitude(cepstra, _BINS, spec.alpha)
    jpeg = spectrogram_and_pitch(decibels, spec.rate, hz, natural_hz, len(natural) * spec.frame_seconds)
    description = f"It lasts {len(samples) / spec.rate:.1f} seconds."
    if np.isfinite(hz).any():
        low, middle, high = np.nanpercentile(hz, [5, 50, 95])
        description += f" Pitch lies mostly from {low:.0f} to {high:.0f} hertz, around {middle:.0f}."
    return Clip(source, flac.getvalue(), jpeg, description)
