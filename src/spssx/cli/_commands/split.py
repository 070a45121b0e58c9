"""Cut a long recording into a corpus of sentences, by its text or subtitles."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx.cli._arguments import add_output, positive


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("recording", type=Path, metavar="RECORDING", help="up to four hours of speech")
    parser.add_argument("text", type=Path, metavar="TEXT", help="what is read: a text, SRT or WebVTT file")
    add_output(parser, "DIR", "the folder for the corpus; several recordings may share one")
    parser.add_argument("--language", metavar="CODE", help="the text's language, such as en-us")
    parser.add_argument("--lexicon", type=Path, metavar="FILE", help="pronunciations that override espeak-ng")
    parser.add_argument("--jobs", type=positive, metavar="N", help="parallel jobs (default: one a core)")


def run(arguments: Namespace) -> None:
    from spssx.training._split import split

    options = {name: getattr(arguments, name) for name in ("language", "lexicon", "jobs")}
    split(arguments.recording, arguments.text, arguments.output, progress=True, **options)
