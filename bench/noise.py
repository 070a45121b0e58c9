"""What noise costs a voice, and what taking it out wins back.

    python -m bench.noise OUT [clean] [noisy] [cleaned]
    python bench/listen.py OUT/clean OUT/noisy OUT/cleaned --limit 66

Each default voice learns from the text of arctic-slt's first 100 sentences, and speaks dev.list into OUT.
The noise is pink from 20 Hz, and 20 dB under each recording's mean power.
"""

import sys
from pathlib import Path

import numpy as np
import soundfile

import spssx
from bench.speed._timing import CORPUS, corpus_names
from spssx._arrays import Floats

SENTENCES, SNR_DB = 100, 20


def with_noise(samples: Floats, rate: int, rng: np.random.Generator) -> Floats:
    hertz = np.fft.rfftfreq(len(samples), 1 / rate)
    white = np.fft.rfft(rng.standard_normal(len(samples)))
    pink = np.fft.irfft(white / np.sqrt(np.maximum(hertz, 20)), len(samples))
    return samples + pink * samples.std() / pink.std() * 10 ** (-SNR_DB / 20)


def main(out: Path, kinds: list[str]) -> None:
    prompts = dict(line.split("\t") for line in (CORPUS / "prompts.tsv").read_text().splitlines())
    names, rng = corpus_names("train.list")[:SENTENCES], np.random.default_rng(0)
    (noisy := out / "corpus").mkdir(parents=True, exist_ok=True)
    for name in names:
        samples, rate = soundfile.read(CORPUS / "wav" / f"{name}.flac")
        soundfile.write(noisy / f"{name}.wav", with_noise(samples, rate, rng), rate)
        (noisy / f"{name}.txt").write_text(prompts[name])
    for kind in kinds:
        voice = spssx.train(
            CORPUS if kind == "clean" else noisy,
            ids=names,
            language="en-us",
            from_text=True,
            config={"analysis": {"denoise": kind != "noisy"}},
            work=out / "work",
            jobs=1,
        )
        voice.save(out / f"{kind}.spssx")
        for name in corpus_names("dev.list"):
            voice.speak(prompts[name]).save(out / kind / f"{name}.wav")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or ["clean", "noisy", "cleaned"])
