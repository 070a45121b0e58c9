"""Make a voice sound like another speaker, from a few sentences."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import spssx
from spssx.cli._arguments import add_corpus, add_output, add_resources
from spssx.cli._voice_output import require_voice_output


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, nargs="?", metavar="VOICE", help="default: the built-in voice")
    add_corpus(parser)
    add_output(parser, "VOICE", "the voice file to write")
    add_resources(parser)


def run(arguments: Namespace) -> None:
    require_voice_output(arguments)
    options = {name: getattr(arguments, name) for name in ("ids", "limit", "work", "jobs")}
    voice = spssx.Voice.load(arguments.voice)
    spssx.adapt(voice, arguments.corpus, progress=True, **options).save(arguments.output)
