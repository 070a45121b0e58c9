"""The default voice beside a release from before the base, on speakers whom the base never heard.

    NISQA=DIR python -m bench.base --work DIR --release PYTHON --lj DIR --ru DIR --test-clean DIR [NAME ...]

PYTHON has commit 3c4f5b7 installed. A NAME is lj, ru or a reader of LibriSpeech's test-clean. It needs what
bench.claims does, and keeps voices, speech and scores in the work folder by name.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bench.claims._corpora import Corpus, open_librispeech
from bench.claims._scores import marks, word_errors
from bench.claims._studio import Spoken, Studio, parse_studio
from bench.claims._systems import System
from bench.claims._tables import COLUMNS, Tallies, cells, draws, markdown, titles

READERS = "260", "1089", "121", "237"  # the two men and the two women
KEYS = "wer_percent", "likeness", "enjoyment", "quality", "nisqa"

RELEASED = """
import json, sys, spssx
corpus, language, names, texts, folder = json.load(sys.stdin)
voice = spssx.train(corpus, ids=names, language=language, from_text=True)
voice.save(f"{folder}.spssx")
for name, text in texts.items():
    voice.speak(text).save(f"{folder}/{name}.wav")
"""


class Target(NamedTuple):
    """Quality and NISQA must be no lower, everywhere."""

    minutes: float
    release_minutes: float
    word_errors: float  # at most, over the release's
    likeness: float  # the least gain
    enjoyment: float


_ENGLISH = Target(1, 5, 0.8, 0.03, 0), Target(5, 5, 0.6, 0.05, 0.2)
TARGETS = {
    "lj": (*_ENGLISH, Target(9, 9, 1, 0.05, 0.2)),
    "ru": (Target(2, 5, 1, 0, 0), Target(5, 5, 1, 0.03, 0.15), Target(50, 50, 1, 0.03, 0.15)),
}


def released_speech(studio: Studio, python: str, corpus: Corpus, size: int) -> Spoken:
    spoken = Spoken(corpus, studio.work / "speech" / f"{corpus.name}-{size}-release")
    if not all(path.exists() for path in spoken.paths):
        texts = {name: corpus.sentences[name].text for name in corpus.test}
        order = str(corpus.path), corpus.language, corpus.train[:size], texts, str(spoken.folder)
        spoken.folder.mkdir(parents=True, exist_ok=True)
        subprocess.run([python, "-c", RELEASED], input=json.dumps(order), text=True, check=True)
    return spoken


def missed(target: Target, ours: Tallies, released: Tallies) -> Iterator[str]:
    gains = {"likeness": target.likeness, "enjoyment": target.enjoyment}
    for key in filter(ours.__contains__, KEYS):
        new, old = draws(ours, key)[0], draws(released, key)[0]
        if new > target.word_errors * old if key == "wer_percent" else new < old + gains.get(key, 0):
            yield COLUMNS[key].title.partition(",")[0]


def rows_of(studio: Studio, python: str, corpus: Corpus) -> Iterator[list[str]]:
    def scores(spoken: Spoken) -> Tallies:
        return marks(spoken) | word_errors(spoken)

    shown = set()
    for target in TARGETS.get(corpus.speaker, _ENGLISH):
        released = scores(
            released_speech(studio, python, corpus, corpus.sentences_in(target.release_minutes))
        )
        ours = scores(studio.speech(System(corpus, corpus.sentences_in(target.minutes))))
        if target.release_minutes not in shown:
            shown.add(target.release_minutes)
            yield [f"**{corpus.title}**, release", f"{target.release_minutes:g}", *cells(released, KEYS), ""]
        misses = ", ".join(missed(target, ours, released))
        yield ["Margin", f"{target.minutes:g}", *cells(ours, KEYS, released), misses]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--release", required=True, metavar="PYTHON")
    parser.add_argument("--test-clean", type=Path, metavar="DIR")
    studio, arguments = parse_studio(parser)
    corpora = {name: corpus for name, corpus in studio.corpora.items() if name in TARGETS}
    if arguments.test_clean:
        readers = [name for name in arguments.names if name.isdigit()] or READERS
        corpora |= {reader: open_librispeech(reader, arguments.test_clean, studio.work) for reader in readers}
    if unknown := set(arguments.names) - corpora.keys():
        parser.error(f"there is no corpus {', '.join(sorted(unknown))}; name its folder")
    rows = [
        row
        for name in arguments.names or corpora
        for row in rows_of(studio, arguments.release, corpora[name])
    ]
    print(markdown(["Voice", "Minutes", *titles(KEYS), "Short of its target"], rows))
    return any(row[-1] for row in rows)


if __name__ == "__main__":
    sys.exit(main())
