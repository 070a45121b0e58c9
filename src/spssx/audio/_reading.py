"""Recordings as people save them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._decoding import Sound, open_sound
from spssx.audio._spec import RAW_RATE

AUDIO_SUFFIXES = (  # best first
    *(".wav", ".flac", ".aiff", ".aif", ".ogg", ".oga", ".opus", ".mp3", ".raw"),
    *(".caf", ".w64", ".wv", ".m4a", ".m4b", ".aac", ".mka", ".weba", ".wma", ".amr"),
    *(".webm", ".mp4", ".m4v", ".mov", ".mkv", ".avi", ".wmv", ".mpg", ".mpeg", ".mts", ".flv", ".3gp"),
)
MAX_MINUTES = 60  # of a recording that is held whole

_CODEC_SLACK = 0.25  # seconds of delay and padding that a header may count


def read_audio(path: Path, raw_rate: int = RAW_RATE) -> tuple[Floats, int]:
    """Mono float64 samples and their rate. A .raw file is 16-bit, little-endian and mono at `raw_rate`."""
    with open_sound(path, raw_rate) as sound:
        blocks = list(mono_blocks(sound, path, MAX_MINUTES))
    if fault := cut_short(sound, sum(map(len, blocks)), path):
        raise InputError(fault)
    if not blocks:
        raise InputError(f"{path}: holds no samples; record it again or remove it.")
    return np.concatenate(blocks), sound.rate


def audio_info(
    path: Path, raw_rate: int = RAW_RATE, enough: float = 60 * MAX_MINUTES
) -> tuple[int, int, int]:
    """Samples a channel, rate and channels. With no header to say, counting stops past `enough` seconds."""
    with open_sound(path, raw_rate) as sound:
        frames = sound.frames or 0
        while not sound.frames and frames <= enough * sound.rate and len(block := next(sound.blocks, ())):
            frames += len(block)
        return frames, sound.rate, sound.channels


def mono_blocks(sound: Sound, path: Path, most_minutes: int) -> Iterator[Floats]:
    count, covariance = 0, np.zeros((sound.channels, sound.channels))
    too_long = InputError(f"{path}: is longer than {most_minutes} minutes; cut it into parts.")
    if (
        max(sound.frames or 0, sound.declared * sound.rate * (not sound.frames))
        > 60 * most_minutes * sound.rate
    ):
        raise too_long
    for block in sound.blocks:
        if not np.isfinite(block).all():
            second = (count + np.isfinite(block).all(axis=1).argmin()) / sound.rate
            raise InputError(
                f"{path}: the sample at {second:.3f} s is not a number; export the recording again."
            )
        if (count := count + len(block)) > 60 * most_minutes * sound.rate:
            raise too_long
        if sound.channels == 1:
            yield block[:, 0]
        else:
            covariance += len(block) * np.cov(block, rowvar=False, bias=True)
            yield np.einsum("tc,c->t", block, _mix(covariance))


def cut_short(sound: Sound, frames: int, path: Path) -> str | None:
    """What to tell the user, if the `frames` that were decoded are fewer than the header declares."""
    seconds = frames / sound.rate
    if not frames or sound.declared - seconds <= (0.02 if sound.frames else _CODEC_SLACK):
        return None
    return (
        f"{path}: it is cut short, holding {seconds:.1f} s of the {sound.declared:.1f} s "
        "that its header declares; copy or export it again."
    )


def resample(samples: Floats, rate: int, to: int) -> Floats:
    if rate == to:
        return samples
    import soxr

    return soxr.resample(samples, rate, to)


def _mix(covariance: Floats) -> Floats:
    """Weights that average the channels that carry what the loudest does, an inverted one turned over."""
    loudest = covariance.diagonal().argmax()
    share = covariance[loudest] / (covariance[loudest, loudest] or 1)
    signs = np.sign(share) * (np.abs(share) > 0.5)
    signs[loudest] = 1
    return signs / np.abs(signs).sum()
