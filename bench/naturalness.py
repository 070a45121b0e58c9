"""How natural the default voice is, by two models of listeners, beside the plain voice inside it.

    python -m bench.naturalness --work DIR [--unjudged] [CASE ...]

Voices and speech are kept in DIR, and a rerun makes only what is missing. The judges are those of listen.py,
which lies beside the corpus with score.py; likeness to the speaker needs Resemblyzer.
"""

import argparse
import random
import runpy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import spssx
from bench.speed._timing import CORPUS as SLT
from spssx._arrays import Floats
from spssx.audio._analysis import analyse, choose_spec
from spssx.audio._fine_analysis import analyse_finely, fine_spec
from spssx.audio._reading import read_audio
from spssx.audio._spec import AnalysisOptions
from spssx.training._config import resolve_config
from spssx.voice._synthesis import SynthesisOptions, vocode
from spssx.voice._wav import write_wav

RUSSIAN = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
Speaker = Callable[[str], tuple[Floats, int]]  # from a sentence's name to samples and their rate


@dataclass(frozen=True)
class Corpus:
    path: Path
    language: str
    train: list[str]
    test: dict[str, str]  # texts, by name
    judged: int  # the first so many of them

    def recording(self, name: str) -> Path:
        return next((self.path / "wav").glob(f"{name}.*"))


@cache
def corpus_of(name: str) -> Corpus:
    if name == "ru":
        rows = [line.split('"') for line in (RUSSIAN / "etc" / "txt.done.data").read_text().splitlines()]
        texts = {row[0].split()[1]: row[1].replace("+", "") for row in rows}
        names = sorted(texts)
        random.Random(0).shuffle(names)
        return Corpus(RUSSIAN, "ru", names[:-8], {each: texts[each] for each in sorted(names[-8:])}, 8)
    path, judged = (SLT, 20) if name == "slt" else (SLT.parent / "ljspeech", 12)
    texts = dict(line.split("\t") for line in (path / "prompts.tsv").read_text().splitlines())
    train, test = ((path / f"{part}.list").read_text().split() for part in ("train", "dev"))
    return Corpus(path, "en-us", train, {each: texts[each] for each in sorted(test)}, judged)


def voice_of(case: str, work: Path, jobs: int | None) -> spssx.Voice:
    if case == "slt-builtin":
        return spssx.Voice.load()
    if not (path := work / f"{case}.spssx").exists():
        name, count, *adapted = case.split("-")
        corpus = corpus_of(name)
        shared: dict[str, Any] = {"ids": corpus.train[: int(count)], "work": work / "training", "jobs": jobs}
        if adapted:
            spssx.adapt(spssx.Voice.load(), corpus.path, **shared).save(path)
        else:
            spssx.train(corpus.path, language=corpus.language, from_text=True, **shared).save(path)
    return spssx.Voice.load(path)


def speakers_of(case: str, work: Path, jobs: int | None) -> Iterator[tuple[str, Speaker]]:
    corpus = corpus_of(case.split("-")[0])

    def vocoded(name: str, finely: bool) -> tuple[Floats, int]:
        samples = read_audio(corpus.recording(name))[0]
        features = analyse(samples, spec)
        if finely:
            fine = analyse_finely(samples, features, spec)
            return vocode(fine, fine_spec(spec), resolve_config().synthesis), spec.rate
        return vocode(features, spec, SynthesisOptions()), spec.rate

    def spoken(name: str, voice: spssx.Voice) -> tuple[Floats, int]:
        return voice.speak(corpus.test[name]).samples, voice.rate

    if "-" in case:
        voice = voice_of(case, work, jobs)
        yield case, partial(spoken, voice=voice)
        plain = replace(voice._parts, synthesis=SynthesisOptions(), refiner=None)
        yield f"{case}-plain", partial(spoken, voice=spssx.Voice(plain))
    else:
        spec = choose_spec(AnalysisOptions(), [corpus.recording(name) for name in corpus.train[:8]])
        yield f"{case}-recordings", lambda name: read_audio(corpus.recording(name))
        yield f"{case}-vocoded", partial(vocoded, finely=False)
        yield f"{case}-vocoded-finely", partial(vocoded, finely=True)


@cache
def _judges() -> tuple[Any, Any, Any]:
    from resemblyzer import VoiceEncoder

    listen = runpy.run_path(str(SLT.parent / "listen.py"))
    return listen["windows"], listen["judges"](), VoiceEncoder("cpu", verbose=False)


def marks_of(folder: Path, corpus: Corpus) -> dict[str, float]:
    """Likeness is the mean cosine between the embeddings of a spoken sentence and of its recording."""
    import torch
    from resemblyzer import preprocess_wav

    from bench.claims._scoring import scorer

    windows, panel, encoder = _judges()
    with torch.inference_mode():
        heard = windows(folder, corpus.judged)
        marks = {name: float(np.mean([judge(each) for each in heard])) for name, judge in panel.items()}
    paths = sorted(folder.iterdir())
    pairs = [(path, corpus.recording(path.stem)) for path in paths[: corpus.judged]]
    vectors = np.array([[encoder.embed_utterance(preprocess_wav(each)) for each in pair] for pair in pairs])
    marks["likeness"] = float(vectors.prod(axis=1).sum(axis=1).mean())
    if corpus.path == SLT:
        marks["word errors"] = scorer()["word_error_rate"](SLT, paths)
    return marks


def main() -> None:
    cases = ["slt", "slt-100", "slt-1000", "slt-builtin", "lj", "lj-80", "ru", "ru-100"]
    cases += [f"lj-{count}{how}" for count in (10, 30) for how in ("", "-adapted")] + ["lj-80-adapted"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", default=cases, metavar="CASE", help=" ".join(cases))
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--unjudged", action="store_true", help="only make the voices and their speech")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    for case in arguments.cases:
        corpus = corpus_of(case.split("-")[0])
        for title, speak in speakers_of(case, arguments.work, arguments.jobs):
            (folder := arguments.work / "speech" / title).mkdir(parents=True, exist_ok=True)
            for name in corpus.test:
                if not (path := folder / f"{name}.wav").exists():
                    write_wav(path, *speak(name))
            marks = {} if arguments.unjudged else marks_of(folder, corpus)
            print(title, *(f"{name} {mark:.3f}" for name, mark in marks.items()), sep="  ", flush=True)


if __name__ == "__main__":
    main()
