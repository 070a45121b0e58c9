"""Reading an utterance's recording, with or without a header."""

import hashlib

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._reading import audio_info, read_audio
from spssx.corpus._utterance import Utterance

MAX_SECONDS = 120
RAW_SAMPLE = np.dtype("<i2")


def read_recording(utterance: Utterance) -> tuple[Floats, int]:
    """Mono samples in ±1, and their rate."""
    if utterance.raw_rate is None:
        return read_audio(utterance.audio)
    return np.fromfile(utterance.audio, RAW_SAMPLE) / 32768, utterance.raw_rate


def checked_header(utterance: Utterance) -> tuple[int, int]:
    """The rate and the channels. Refuses a recording that is too long before any of it is decoded."""
    if utterance.raw_rate is None:
        samples, rate, channels = audio_info(utterance.audio)
    else:
        samples, rate, channels = utterance.audio.stat().st_size // RAW_SAMPLE.itemsize, utterance.raw_rate, 1
    if samples > MAX_SECONDS * rate:
        raise InputError(
            f"{utterance.audio}: it lasts {samples / rate:.0f} s and the limit is {MAX_SECONDS} s; "
            "cut it into sentences."
        )
    return rate, channels


def content_digest(utterance: Utterance) -> str:
    with utterance.audio.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(str(utterance.raw_rate).encode())
    return digest.hexdigest()


def reason_of(error: InputError | OSError) -> str:
    return f"{error.filename}: {error.strerror}." if isinstance(error, OSError) else str(error)
