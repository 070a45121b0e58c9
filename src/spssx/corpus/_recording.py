"""Reading an utterance's recording, with or without a header."""

import hashlib
from contextlib import AbstractContextManager
from pathlib import Path

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._decoding import Sound, open_sound
from spssx.audio._reading import audio_info, read_audio
from spssx.audio._spec import RAW_RATE
from spssx.corpus._utterance import Utterance

MAX_SECONDS = 120
PASSAGE_SECONDS, PASSAGE_LENGTH = 30, 200  # what is longer, in time and in characters, may be worth cutting
MAX_LONG_MINUTES = 240  # of a recording that is cut into sentences


def read_recording(utterance: Utterance) -> tuple[Floats, int]:
    """Mono samples in ±1, and their rate."""
    return read_audio(utterance.audio, utterance.raw_rate or RAW_RATE)


def open_recording(utterance: Utterance) -> AbstractContextManager[Sound]:
    return open_sound(utterance.audio, utterance.raw_rate or RAW_RATE)


def lasts_over(seconds: float, audio: Path, raw_rate: int | None = None) -> bool:
    """False if it cannot be read, which is reported when it is surveyed."""
    try:
        samples, rate, _ = audio_info(audio, raw_rate or RAW_RATE, seconds)
    except InputError:
        return False
    return samples > seconds * rate


def checked_header(utterance: Utterance) -> tuple[int, int]:
    """The rate and the channels. Refuses a recording that is too long before all of it is decoded."""
    samples, rate, channels = audio_info(utterance.audio, utterance.raw_rate or RAW_RATE, MAX_SECONDS)
    if samples > MAX_SECONDS * rate:
        raise InputError(
            f"{utterance.audio}: it lasts over {MAX_SECONDS} s, the limit for one utterance; "
            "give all of its text, and no label, to have it cut into sentences."
        )
    return rate, channels


def content_digest(utterance: Utterance) -> str:
    with utterance.audio.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(str(utterance.raw_rate).encode())
    return digest.hexdigest()


def reason_of(error: InputError | OSError) -> str:
    return f"{error.filename}: {error.strerror}." if isinstance(error, OSError) else str(error)
