"""The samples of an utterance as they are analysed."""

from spssx._arrays import Floats
from spssx.audio._denoise import without_noise
from spssx.audio._reading import resample
from spssx.corpus._recording import read_recording
from spssx.corpus._survey import Survey, require_unchanged
from spssx.corpus._utterance import Utterance


def analysed_samples(utterance: Utterance, found: Survey, rate: int, denoise: bool) -> Floats:
    """Raises InputError or OSError if the recording has changed or gone."""
    samples, own_rate = read_recording(utterance)
    require_unchanged(utterance, found.digest)
    if denoise and found.noisy:  # before the long silences go, which show the noise best
        samples = without_noise(samples, own_rate)
    return resample(samples[round(found.start * own_rate) : round(found.end * own_rate)], own_rate, rate)
