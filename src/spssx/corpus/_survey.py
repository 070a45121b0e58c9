"""A quick look at each recording: its level, noise and clipping, and the part worth analysing."""

import json
from dataclasses import asdict, dataclass

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._level import block_power, speech_level
from spssx.audio._noise import measure_noise
from spssx.audio._spec import ANALYSIS_VERSION
from spssx.corpus._cache import Cache, key_of
from spssx.corpus._recording import checked_header, content_digest, read_recording, reason_of
from spssx.corpus._utterance import Utterance

SURVEY_VERSION = 2
STEP_SECONDS = 0.02
SILENT_DB = -70.0
DIGITAL_SILENCE_DB = -110.0
LONG_SILENCE, KEPT_SILENCE, LEAST_SILENCE = 0.8, 0.3, 0.1  # seconds


@dataclass(frozen=True)
class Survey:
    digest: str  # of the file's bytes
    rate: int
    channels: int
    seconds: float
    level_db: float  # of the speech alone, against full scale
    clipped: float  # the share of samples in flat peaks
    start: float  # the seconds that are analysed: all but long silences at the ends
    end: float
    snr_db: float
    noisy: bool  # it has steady noise that is worth taking out

    @property
    def trimmed(self) -> bool:
        return self.start > 0 or self.end < self.seconds


def survey(utterance: Utterance, cache: Cache) -> Survey | str:
    """The recording's survey, or the reason why it cannot be used."""
    try:
        digest = content_digest(utterance)
        key = key_of("survey", SURVEY_VERSION, ANALYSIS_VERSION, digest)
        if kept := cache.get(key):
            return Survey(**json.loads(kept))
        found = _measure(utterance, digest)
        require_unchanged(utterance, digest)
    except (InputError, OSError) as error:
        return reason_of(error)
    cache.put(key, json.dumps(asdict(found)).encode())
    return found


def require_unchanged(utterance: Utterance, digest: str) -> None:
    """Keeps what was made from new content out of the old content's place in the cache."""
    if content_digest(utterance) != digest:
        raise InputError(f"{utterance.audio}: it changed while it was being read; run again.")


def _measure(utterance: Utterance, digest: str) -> Survey:
    _, channels = checked_header(utterance)
    samples, rate = read_recording(utterance)
    seconds, step = len(samples) / rate, max(1, round(STEP_SECONDS * rate))
    if len(samples) < 5 * step:
        raise InputError(f"{utterance.audio}: it lasts only {seconds:.2f} s; record it again.")
    db = 10 * np.log10(block_power(samples, step) + 1e-20)
    loud = np.sort(db)[-min(8, len(db) // 2)]  # not the loudest, which may be a click
    if loud < SILENT_DB:
        raise InputError(f"{utterance.audio}: it is silent; record it again.")
    start, end = _spare_steps(db, loud) * step / rate, seconds - _spare_steps(db[::-1], loud) * step / rate
    level, clipped, noise = speech_level(samples, rate), _clipped_share(samples), measure_noise(samples, rate)
    return Survey(
        digest, rate, channels, seconds, level, clipped, start, end, noise.snr_db, noise.worth_removing
    )


def _spare_steps(db: Floats, loud: float) -> int:
    """How much of a long silence at the start can go."""
    sounding = db > DIGITAL_SILENCE_DB
    noise = np.percentile(db[sounding], 10)
    above = db > np.clip(noise + 10, loud - 40, loud - 15)
    speech = int(np.argmax(np.convolve(above, np.ones(4), "valid") == 4))  # a click is shorter than this
    if speech * STEP_SECONDS <= LONG_SILENCE:
        return 0
    # Zeros that an editor added are unlike any pause, so the room's own silence is kept by preference.
    wanted = max(speech - round(KEPT_SILENCE / STEP_SECONDS), int(np.argmax(sounding)))
    return min(wanted, speech - round(LEAST_SILENCE / STEP_SECONDS))


def _clipped_share(samples: Floats) -> float:
    """Flat peaks count at any height: a clipped recording may have been turned down since."""
    top = np.abs(samples) >= 0.999 * np.abs(samples).max()
    return float(np.mean(top[2:] & top[1:-1] & top[:-2]))
