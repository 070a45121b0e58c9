"""Make a small synthetic corpus, train a voice on it, and speak."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

import spssx
from spssx._progress import showing_progress
from spssx.cli._arguments import positive


def configure(parser: ArgumentParser) -> None:
    meaning = "a folder for all that it makes (default: %(default)s)"
    parser.add_argument("-o", "--output", type=Path, default=Path("spssx-demo"), metavar="DIR", help=meaning)
    parser.add_argument("--jobs", type=positive, metavar="N", help="parallel jobs (default: one a core)")


def run(arguments: Namespace) -> None:
    from spssx.training._demo import claim_folder, write_practice_corpus
    from spssx.training._demo_sentences import GREETING

    folder, speaker = arguments.output, spssx.Voice.load()
    corpus, voice_file = folder / "corpus", folder / "practice.spssx"
    claim_folder(folder)
    with showing_progress(), TemporaryDirectory() as work:
        write_practice_corpus(corpus, speaker)
        shared = {"work": work, "jobs": arguments.jobs}
        voice = spssx.train(corpus, ids=corpus / "train.list", language="en-us", **shared)
        voice.save(voice_file)
        voice.speak(GREETING).save(folder / "hello.wav")
        spssx.evaluate(voice_file, corpus, ids=corpus / "test.list", gv=True, output=folder, **shared)
    print(
        f"""\
Trained a practice voice on {voice.info()["minutes"]:.1f} minutes of synthetic speech.

Listen to {folder / "hello.wav"}, and open {folder / "report.html"} for scores and examples.

Try next:
  spssx say "Any text you like." -v {shlex.quote(str(voice_file))} -o mine.wav
  spssx info {shlex.quote(str(voice_file))}

For a voice of your own, lay out your recordings like {corpus}, then:
  spssx check recordings --language en-us
  spssx train recordings --language en-us -o me.spssx"""
    )
