"""Taking steady noise out of a recording before it is analysed.

Models average the logarithm of their frames' power, so the aim is a level that is right on average, in the
valleys that lie under the noise too, more than a pleasant waveform. A small patch of the spectrogram cannot
tell faint speech from none, and a large one cannot tell where it is. So patches of several shapes are asked,
and each that hears nothing over the noise lowers the bin by its own depth.
"""

import numpy as np

from spssx._arrays import Floats
from spssx.audio._noise import HOP_SECONDS, HOPS, measure_noise, spectra, window_of

_PAUSE_DB = 55.0  # pauses are brought this far under the speech, and no further
_SPEECH_HZ = 8000
# A patch's frames of 8 ms and bins of 31 Hz (0 for all), its depth in dB, and the speech-to-noise ratio at
# which half of that is left. They were fitted by least squares, on three speakers in pink and white noise.
_PATCHES = (
    (9, 5, 5.5, 0.36),
    (5, 17, 3.5, 0.26),
    (3, 65, 11.0, 0.2),
    (3, 0, 20.0, 0.13),
    (0, 17, 12.0, 0.35),
    (0, 3, 8.0, 0.35),
)


def without_noise(samples: Floats, rate: int) -> Floats:
    noise, size = measure_noise(samples, rate), len(window_of(rate))
    frames = spectra(np.pad(samples, size, mode="reflect"), rate)
    lowered = _lowering_db(np.abs(frames) ** 2 / (noise.power + 1e-20))
    gain = 10 ** (-np.minimum(lowered, max(_PAUSE_DB - noise.snr_db, 0)) / 20)
    return _overlap_added(frames * gain, rate)[size : size + len(samples)]


def _lowering_db(heard: Floats) -> Floats:
    """`heard` is each bin's power over the noise's."""
    from scipy.ndimage import uniform_filter

    by_frame = heard[:, : round(_SPEECH_HZ * HOPS * HOP_SECONDS)].mean(axis=1, keepdims=True)
    by_bin = heard[by_frame[:, 0] >= min(2, by_frame.max())].mean(axis=0, keepdims=True)  # pauses aside
    lowered = np.zeros_like(heard)
    for frames, bins, depth, half in _PATCHES:
        patch = heard if frames and bins else by_frame if frames else by_bin
        speech = np.maximum(uniform_filter(patch, (frames or 1, bins or 1)) - 1, 0)
        lowered += depth / (1 + (np.minimum(speech, 1e6) / half) ** 2)
    return lowered


def _overlap_added(frames: Floats, rate: int) -> Floats:
    window = window_of(rate)
    parts = (np.fft.irfft(frames, len(window)) * window / np.mean(window**2) / HOPS).reshape(
        len(frames), HOPS, -1
    )
    samples = np.zeros((len(frames) + HOPS - 1, parts.shape[2]))
    for hop in range(HOPS):
        samples[hop : hop + len(frames)] += parts[:, hop]
    return samples.ravel()
