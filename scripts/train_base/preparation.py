"""Analysing and aligning one speaker of the base, once."""

import hashlib
import json
import tempfile
from dataclasses import asdict
from pathlib import Path

import av
import numpy as np
import soundfile
from scripts.train_base.corpora import Speaker

from spssx._arrays import offsets_of
from spssx._output import atomic_file
from spssx._workers import Workers
from spssx.audio._reading import read_audio, resample
from spssx.training._config import resolve_config
from spssx.training._prepare import Source, prepare

RATE = 16000


def prepare_speaker(speaker: Speaker, output: Path, workers: Workers) -> None:
    """Writes the speaker's labels, sound, features and first alignment, and a digest of the recordings."""
    digest = hashlib.sha256()
    with tempfile.TemporaryDirectory(prefix="spssx-") as folder:
        for number, (recording, text) in enumerate(speaker.texts.items()):
            digest.update(recording.read_bytes() + text.encode())
            samples = _samples_of(recording)
            soundfile.write(f"{folder}/{number:05}.wav", samples, RATE, "FLOAT")
            Path(folder, f"{number:05}.txt").write_text(text, encoding="utf-8")
        source = Source(folder, language=speaker.language)
        with prepare(source, resolve_config("draft"), None, workers) as prepared:
            data = prepared.data
            sounds = list(workers.map(prepared.analysed.samples, range(len(data.frames))))
            arrays = {
                "digest": np.array(digest.hexdigest()),
                "labels": np.frombuffer("\n".join(data.contexts.labels).encode(), np.uint8),
                "phone_offsets": data.phone_offsets,
                "durations": data.durations,
                "usual": data.frames.read().values,
                "samples": np.concatenate(sounds, dtype=np.float16),
                "sample_offsets": offsets_of([len(each) for each in sounds]),
                "spec": np.array(json.dumps(asdict(data.spec))),
            }
    with atomic_file(output) as file:
        np.savez(file, **arrays)


def _samples_of(recording: Path) -> np.ndarray:
    if recording.suffix != ".g722":
        return resample(*read_audio(recording), RATE)
    with av.open(str(recording), format="g722") as file:  # it has no header, and is always at 16 kHz
        return np.concatenate([frame.to_ndarray()[0] for frame in file.decode(audio=0)]) / 32768
