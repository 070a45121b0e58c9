"""Taking steady noise out of a recording before it is analysed.

Models average their frames, so the aim is the right power in each band, more than a pleasant waveform. The
speech's power over the noise's, xi, is first found in wide patches of the spectrogram, where it can be
measured well under the noise. Steps of expectation-maximisation then sharpen it in ever smaller ones.
"""

import numpy as np

from spssx._arrays import Floats
from spssx.audio._noise import HOPS, measure_noise, spectra, window_of

_PAUSE_DB = 54.0  # pauses are brought this far under the speech
_PATCHES = ((5, 25), (5, 9), (3, 5), (3, 3), (3, 1), (3, 1))  # frames of 8 ms, and bins of 31 Hz
_HIDDEN_SPEECH = 0.05  # the xi that is supposed where a sound is heard in other bands only
_DOUBT = 1.2


def without_noise(samples: Floats, rate: int) -> Floats:
    noise = measure_noise(samples, rate)
    size = len(window_of(rate))
    frames = spectra(np.pad(samples, size, mode="reflect"), rate)
    xi = _speech_over_noise(
        np.abs(frames) ** 2 / (noise.power + 1e-20), 10 ** ((noise.snr_db - _PAUSE_DB) / 10)
    )
    return _overlap_added(frames * np.sqrt(xi / (1 + xi)), rate)[size : size + len(samples)]


def _speech_over_noise(heard: Floats, least: float) -> Floats:
    """`heard` is each bin's power over the noise's."""
    from scipy.ndimage import uniform_filter

    excess = uniform_filter(heard, _PATCHES[0]) - 1
    presence = np.clip((uniform_filter(heard.mean(axis=1), 5) - 1.25) / 2, 0, 1)[:, None]
    usual = np.maximum(excess.mean(axis=0) - 0.25, 0)
    floor = least + presence * _HIDDEN_SPEECH * usual / (usual + 1)
    xi = np.maximum(excess, 0)
    xi = xi**5 / (xi**4 + (_DOUBT * (1 - 0.6 * presence)) ** 4) + floor
    for patch in _PATCHES[1:]:
        gain = xi / (1 + xi)
        xi = np.maximum(uniform_filter(gain**2 * heard + gain, patch), least)
    return xi


def _overlap_added(frames: Floats, rate: int) -> Floats:
    from scipy.fft import irfft

    window = window_of(rate)
    parts = (irfft(frames, len(window)) * window / np.mean(window**2) / HOPS).reshape(len(frames), HOPS, -1)
    samples = np.zeros((len(frames) + HOPS - 1, parts.shape[2]))
    for hop in range(HOPS):
        samples[hop : hop + len(frames)] += parts[:, hop]
    return samples.ravel()
