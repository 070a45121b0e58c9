"""Word errors on dev sentences spoken fast, by a voice and by espeak-ng. It needs torch and transformers.

    python -m bench.fast_speech VOICE FOLDER [SENTENCES]

espeak-ng's rate is searched for, so that its sentences last as long as ours, without silence at either end.
"""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import soundfile

import spssx
from bench.score import word_error_rate
from bench.speed._timing import CORPUS, corpus_names

Sound = tuple[np.ndarray, int]


def spoken_seconds(sounds: list[Sound]) -> float:
    return sum(np.ptp(np.flatnonzero(abs(each) > 0.02 * abs(each).max())) / rate for each, rate in sounds)


def espeak(texts: list[str], seconds: float) -> list[Sound]:
    low, high = 150, 1200
    while high - low > 4:
        command = ["espeak-ng", "-v", "en-us", "-s", str(middle := (low + high) // 2), "--stdout"]
        sounds = [soundfile.read(io.BytesIO(subprocess.check_output([*command, text]))) for text in texts]
        low, high = (middle, high) if spoken_seconds(sounds) > seconds else (low, middle)
    return sounds


def main(voice: spssx.Voice, folder: Path, count: int) -> None:
    prompts = dict(line.split("\t") for line in (CORPUS / "prompts.tsv").read_text().splitlines())
    names = corpus_names("dev.list")[:count]
    texts = [prompts[name] for name in names]
    for speed in 2, 3:
        ours = [(speech.samples, speech.rate) for speech in (voice.speak(t, speed=speed) for t in texts)]
        for system, sounds in ("spssx", ours), ("espeak-ng", espeak(texts, spoken_seconds(ours))):
            (place := folder / f"{system}-{speed}").mkdir(parents=True, exist_ok=True)
            for name, sound in zip(names, sounds, strict=True):
                soundfile.write(place / f"{name}.wav", *sound)
            pace = 60 * len(" ".join(texts).split()) / spoken_seconds(sounds)
            errors = word_error_rate(CORPUS, [place / f"{name}.wav" for name in names])
            print(f"{system} at {speed}: {pace:.0f} words a minute, {errors:.1f}% wrong", flush=True)


if __name__ == "__main__":
    main(spssx.Voice.load(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if sys.argv[3:] else 50)
