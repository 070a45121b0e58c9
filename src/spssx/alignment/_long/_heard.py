"""Cheap features of a long recording, made a block at a time: mel cepstra, and how quiet each frame is."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import dct, rfft

from spssx._arrays import Bools, Floats

RATE, _HOP, _WINDOW, _FFT = 16000, 240, 400, 512
FRAME_SECONDS = _HOP / RATE
_BANDS, _CEPSTRA = 24, 13
_LOWEST_HZ, _HIGHEST_HZ = 80, 7400
_BAND_FLOOR = 3e-4  # of a band's mean power, so that one room's silence is like another's
_DIGITAL_SILENCE_DB = -110


@dataclass(frozen=True, eq=False)
class Heard:
    """Frame t is centred on t * FRAME_SECONDS."""

    cepstra: Floats  # with the mean and the spread of the speech taken out
    loudness: Floats  # dB over the loudest that a pause may be

    def __len__(self) -> int:
        return len(self.loudness)

    def loud(self, frames: slice = slice(None)) -> Bools:
        return self.loudness[frames] > 0

    def features(self, frames: slice) -> Floats:
        """Cepstra with their slopes and bends."""
        first, end, _ = frames.indices(len(self))
        wide = self.cepstra[np.clip(np.arange(first - 2, end + 2), 0, len(self) - 1)]
        now = wide[2:-2]
        return np.hstack([now, wide[3:-1] - wide[1:-3], wide[4:] + wide[:-4] - 2 * now])


def hear(blocks: Iterable[Floats], rate: int, narrowest_rate: int) -> Heard:
    """Recordings that share models must share `narrowest_rate`, which bounds the band that is heard."""
    bands = _band_powers(blocks, rate, _mel_filters(min(_HIGHEST_HZ, 0.46 * narrowest_rate)))
    db = 10 * np.log10(bands.sum(axis=1) + 1e-20)
    sounding = db[db > _DIGITAL_SILENCE_DB]
    noise, speech = np.percentile(sounding, [3, 90]) if len(sounding) else (0, 0)
    loudness = db - np.clip(noise + 8, speech - 30, speech - 10).astype(np.float32)
    spoken = loudness >= min(0, loudness.max())
    bands += _BAND_FLOOR * bands[spoken].mean(axis=0) + np.float32(1e-20)
    cepstra = dct(np.log(bands, out=bands), norm="ortho", overwrite_x=True)[:, :_CEPSTRA]
    usual = cepstra[spoken].astype(np.float64)
    return Heard(((cepstra - usual.mean(axis=0)) / (usual.std(axis=0) + 1e-3)).astype(np.float32), loudness)


def _band_powers(blocks: Iterable[Floats], rate: int, filters: Floats) -> Floats:
    stream, window = soxr.ResampleStream(rate, RATE, 1, quality="MQ"), np.hanning(_WINDOW).astype(np.float32)
    held, powers = np.zeros(_WINDOW // 2, np.float32), []

    def take(samples: Floats) -> None:
        nonlocal held
        held = np.concatenate([held, samples])
        if len(held) >= _WINDOW:
            frames = sliding_window_view(held, _WINDOW)[::_HOP]
            spectra = rfft((frames - frames.mean(axis=1, keepdims=True)) * window, _FFT)
            powers.append((spectra.real**2 + spectra.imag**2) @ filters)
            held = held[len(frames) * _HOP :]

    for block in blocks:
        take(stream.resample_chunk(block.astype(np.float32)))
    take(np.pad(stream.resample_chunk(np.zeros(0, np.float32), last=True), (0, _WINDOW // 2)))
    return np.concatenate(powers)


def _mel_filters(top_hz: float) -> Floats:
    mel = np.log1p(np.fft.rfftfreq(_FFT, 1 / RATE) / 700)
    centres, step = np.linspace(np.log1p(_LOWEST_HZ / 700), np.log1p(top_hz / 700), _BANDS + 2, retstep=True)
    triangles = np.maximum(1 - np.abs(mel[:, None] - centres[1:-1]) / step, 0)
    return (triangles / _WINDOW**2).astype(np.float32)
