"""The sampling rate of recordings that have no header."""

import re
from contextlib import suppress

import numpy as np

from spssx._errors import InputError, log
from spssx._text_file import read_text
from spssx.audio._reading import audio_info
from spssx.corpus._files import CorpusFiles
from spssx.corpus._label_sources import find_labels

USUAL_RATES = np.array([8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000])
_SAMPLE_SIZE = 50
_TOLERANCE = 0.035  # less than half the step from 44.1 to 48 kHz


def raw_rate(files: CorpusFiles) -> int:
    if rate := _stated(files):
        return rate
    if rate := _inferred(files):
        log.info("By their labels' times, the raw recordings are at %d Hz.", rate)
        return rate
    raise InputError(
        f"{files.root}: the rate of its .raw recordings is unknown; "
        f"write it, such as 48000, in {files.root / 'rate.txt'}."
    )


def _stated(files: CorpusFiles) -> int | None:
    if (path := files.root / "rate.txt").is_file():
        stated = re.fullmatch(r"(\d{4,6})( ?Hz)?", read_text(path).strip(), re.IGNORECASE)
        if not stated:
            raise InputError(f"{path}: it must hold just the rate in Hz, such as 48000.")
        return int(stated[1]) or None
    if (path := files.root / "Makefile").is_file():  # of a configured HTS demo
        stated = re.search(r"^SAMPFREQ\s*=\s*(\d{4,6})\b", read_text(path), re.MULTILINE)
        return int(stated[1]) if stated else None
    return None


def _inferred(files: CorpusFiles) -> int | None:
    labels, rates = find_labels(files), []
    raw = [
        name for name, file in files.recordings.items() if file.suffix.lower() == ".raw" and name in labels
    ]
    for name in raw[:_SAMPLE_SIZE]:
        with suppress(InputError, OSError):  # these are reported when the utterance is read
            if (times := labels[name]().times) is not None and times[-1, 1] > 0:
                rates.append(audio_info(files.recordings[name])[0] / times[-1, 1])
    if not rates:
        return None
    # Recordings run on after their labels more often than they stop short.
    errors = np.abs(np.percentile(rates, 20) / USUAL_RATES - 1)
    return int(USUAL_RATES[errors.argmin()]) if errors.min() < _TOLERANCE else None
