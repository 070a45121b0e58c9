"""What the tests of the three screen-reader interfaces share: voices to install, and an ear."""

from dataclasses import replace

import numpy as np
from scipy.signal import correlate

import spssx


def save_voice(path, language):
    """The built-in voice, but reading another language."""
    parts = spssx.Voice.load()._parts
    front_end = parts.front_end.from_json(parts.front_end.to_json() | {"language": language})
    spssx.Voice(replace(parts, front_end=front_end)).save(path)
    return path


def spelt(*signs):
    return " ".join(f'<say-as interpret-as="characters">{sign}</say-as>' for sign in signs)


def as_read(text, voice=None, **controls):
    """What the engine says, from just before the first word, as a screen reader plays it."""
    speech = spssx.Voice.load(voice).speak(text, **controls)
    return speech.samples[max(round((speech.words[0].start - 0.02) * speech.rate), 0) :]


def assert_same_speech(heard, expected, slack=0):
    """But for the level, which the reader sets, and for `slack` samples at either end."""
    heard, expected = np.asarray(heard, float), np.asarray(expected, float)
    assert abs(len(heard) - len(expected)) <= slack, (len(heard), len(expected))
    # After a cancel, those first samples are what the server still held of the message before.
    heard = heard[slack:]
    likeness = correlate(heard, expected).max() / np.linalg.norm(heard) / np.linalg.norm(expected)
    assert likeness > 0.95, likeness


def decibels(samples):
    """The level of 16-bit samples, over the stretches that are within 30 dB of the loudest."""
    frames = np.asarray(samples[: len(samples) // 200 * 200], float).reshape(-1, 200) / 32768
    powers = np.mean(frames**2, axis=1)
    return 10 * np.log10(powers[powers > powers.max() / 1000].mean())
