"""Cutting long recordings that are joined from a corpus's sentences.

    python -m bench.long_recordings found slt|ru|lj OUT [SENTENCES [LANGUAGE]]
    python -m bench.long_recordings voice OUT [SENTENCES]    # then score.py on OUT/joined and OUT/separate
    python -m bench.long_recordings speed OUT

Of every 60 sentences, one is left out of the text and another out of the audio. Nothing is put between them.
"""

import os
import random
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile

import spssx
from bench.speed._timing import CORPUS, corpus_names
from spssx.audio._level import speech_level
from spssx.corpus._read import read_corpus
from spssx.corpus._utterance import Utterance
from spssx.training._split import split

RUSSIAN = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")  # Debian's festvox-ru
LANGUAGES = {"slt": "en-us", "ru": "ru", "lj": "en-us"}
PAUSE_DB = -25  # the 20 ms around a cut are at least this far under the speech
SLACK = 0.05  # seconds by which a piece may miss the loud part of its sentence


class Sentence(NamedTuple):
    name: str
    words: list[str]  # none if it is not in the text
    speech: tuple[float, float] | None  # when it is loud; None if it is not in the audio


def sentences_of(kind: str, count: int | None) -> list[Utterance]:
    folder = {"slt": CORPUS, "ru": RUSSIAN, "lj": CORPUS.parent / "ljspeech"}[kind]
    return list(read_corpus(folder, CORPUS / "train.list" if kind == "slt" else None, count, True).utterances)


def join(utterances: list[Utterance], folder: Path, seed: int = 0) -> list[Sentence]:
    """Writes book.wav and book.txt."""
    folder.mkdir(parents=True, exist_ok=True)
    odd = random.Random(seed).sample(range(len(utterances)), 2 * round(len(utterances) / 60))
    sentences, rate = [], soundfile.info(utterances[0].audio).samplerate
    with soundfile.SoundFile(folder / "book.wav", "w", rate, 1) as file:
        for index, utterance in enumerate(utterances):
            speech = None
            if index not in odd[::2]:
                samples = soundfile.read(utterance.audio)[0]
                power = samples[: len(samples) // 160 * 160].reshape(-1, 160).var(axis=1)
                loud = np.flatnonzero(power > 10 ** (speech_level(samples, rate) / 10 - 1.5))
                speech = (file.frames + 160 * loud[0]) / rate, (file.frames + 160 * (loud[-1] + 1)) / rate
                file.write(samples)
            words = [] if index in odd[1::2] else (utterance.text or "").split()
            sentences.append(Sentence(utterance.name, words, speech))
    (folder / "book.txt").write_text(" ".join(word for each in sentences for word in each.words))
    return sentences


def judge(sentences: list[Sentence], pieces: list[dict[str, Any]], audio: Path) -> dict[str, Any]:
    """A sentence is found if all its words are in pieces, and those pieces hold all its speech."""
    owners = [index for index, each in enumerate(sentences) for word in each.words for _ in f"{word} "]
    written, reached = " ".join(word for each in sentences for word in each.words), 0
    holders: list[Counter[int]] = [Counter() for _ in sentences]
    for number, piece in enumerate(pieces):
        at = written.index(piece["text"], reached)
        for place in range(at, reached := at + len(piece["text"])):
            if written[place].isalnum():
                holders[owners[place]][number] += 1
    missed, trained_on = [], []
    for each, its in zip(sentences, holders, strict=True):
        start, end = each.speech or (0, 0)
        heard = {n for n, p in enumerate(pieces) if p["start"] < end - SLACK and p["end"] > start + SLACK}
        if not (each.words and each.speech):
            trained_on += [each.name] * bool(heard or its)
        elif not (
            its.total() == sum(map(str.isalnum, "".join(each.words)))
            and heard == its.keys()
            and pieces[min(its)]["start"] <= start + SLACK
            and pieces[max(its)]["end"] >= end - SLACK
        ):
            missed.append(each.name)
    samples, rate = soundfile.read(audio, dtype="float32")
    cuts = sorted({round(piece[edge] * rate) for piece in pieces for edge in ("start", "end")})
    cuts = [cut for cut in cuts if 0 < cut < len(samples) - rate // 100]  # the file's own ends are no cuts
    around = np.array([samples[max(cut - rate // 100, 0) : cut + rate // 100].var() for cut in cuts])
    levels = 10 * np.log10(around + 1e-20) - speech_level(samples, rate)
    whole = sum(bool(each.words and each.speech) for each in sentences)
    return {
        "found": f"{whole - len(missed)} of {whole}",
        "missed": missed,
        "trained on": f"{len(trained_on)} of {len(sentences) - whole} {trained_on}",
        "pieces": len(pieces),
        "cuts outside pauses": f"{(levels > PAUSE_DB).sum()} of {len(cuts)}",
        "loudest cut": f"{levels.max():.0f} dB",
    }


def found(kind: str, out: Path, count: int = 300, language: str = "", seed: int = 0) -> dict[str, Any]:
    sentences = join(sentences_of(kind, count), out, seed)
    cut = split(out / "book.wav", out / "book.txt", out / "cut", language=language or LANGUAGES[kind], jobs=1)
    return judge(sentences, cut["pieces"], out / "book.wav")


def voice(out: Path, count: int = 300) -> None:
    """Speaks dev.list with a voice from the joined recording, and one from its whole sentences' files."""
    sentences = join(sentences_of("slt", count), out / "book")
    names = [each.name for each in sentences if each.words and each.speech]
    for kind, corpus, ids in ("joined", out / "book", None), ("separate", CORPUS, names):
        trained = spssx.train(corpus, ids=ids, language="en-us", from_text=True, work=out / "work", jobs=1)
        for each in read_corpus(CORPUS, CORPUS / "dev.list", from_text=True).utterances:
            trained.speak(each.text or "", gv=False).save(out / kind / f"{each.name}.wav")


def speed(out: Path) -> dict[str, str]:
    """The whole command, on one core. slt's sentences come round again, in a new order each time."""
    from bench.speed.analysis import plain_analysis

    utterances, rng = sentences_of("slt", None), random.Random(0)
    tenth = [soundfile.read(each.audio)[0] for each in utterances[::10]]
    start = time.process_time()
    for samples in tenth:
        plain_analysis(samples, 16000)
    yardstick = (time.process_time() - start) * len(corpus_names("train.list")) / len(tenth)
    results = {"yardstick": f"{yardstick:.0f} CPU s"}
    for hours in (1, 3):
        shuffled = [each for _ in range(4) for each in rng.sample(utterances, len(utterances))]
        join(shuffled[: 1240 * hours], folder := out / f"{hours}h")
        words = [
            "split",
            folder / "book.wav",
            folder / "book.txt",
            "-o",
            folder / "cut",
            "--language",
            "en-us",
        ]
        command = [sys.executable, "-m", "spssx", *words, "--jobs", "1"]
        _, status, used = os.wait4(subprocess.Popen(command, stderr=subprocess.DEVNULL).pid, 0)
        assert status == 0
        minutes, seconds = soundfile.info(folder / "book.wav").duration / 60, used.ru_utime + used.ru_stime
        pieces = len(list(folder.glob("cut/wav/*.wav")))
        results[f"{minutes:.0f} minutes"] = (
            f"{seconds:.1f} CPU s, {used.ru_maxrss / 1000:.0f} MB, {pieces} pieces"
        )
    return results


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["found", kind, out, *more]:
            print(found(kind, Path(out), *map(int, more[:1]), *more[1:]))  # type: ignore[arg-type]
        case ["voice", out, *more]:
            voice(Path(out), *map(int, more))
        case ["speed", out]:
            print(speed(Path(out)))
        case _:
            sys.exit(__doc__)
