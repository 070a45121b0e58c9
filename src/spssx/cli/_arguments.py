"""Arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"'{text}' is not a whole number from 1 up")
    return int(text)


def add_corpus(parser: ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="a folder of recordings")
    parser.add_argument("--ids", type=Path, metavar="LIST", help="a file of utterance names to use")
    parser.add_argument("--limit", type=positive, metavar="N", help="keep the first N utterances")


def add_output(parser: ArgumentParser, metavar: str, meaning: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=meaning)


def add_text_source(parser: ArgumentParser) -> None:
    parser.add_argument("--language", metavar="CODE", help="the transcripts' language, such as en-us")
    parser.add_argument("--lexicon", type=Path, metavar="FILE", help="pronunciations that override espeak-ng")
    parser.add_argument(
        "--rules", type=Path, metavar="FILE", help="a language file: how numbers and signs are read"
    )
    parser.add_argument("--from-text", action="store_true", help="use transcripts even if there are labels")


def add_resources(parser: ArgumentParser) -> None:
    parser.add_argument("--work", type=Path, metavar="DIR", help="keep features and finished stages here")
    parser.add_argument("--jobs", type=positive, metavar="N", help="parallel jobs (default: one a core)")


def add_training(parser: ArgumentParser) -> None:
    add_corpus(parser)
    add_text_source(parser)
    parser.add_argument("--questions", type=Path, metavar="FILE", help="an HTS question file")
    parser.add_argument("--config", type=Path, metavar="FILE.toml", help="models and options for each stream")
    add_resources(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="analyse and align on this Dask cluster")


def training_options(arguments: Namespace) -> dict[str, Any]:
    """What `add_training` parsed, as the keywords of `train` and `align`."""
    names = "ids", "limit", "language", "lexicon", "rules", "from_text", "questions", "config", "work", "jobs"
    return {name: getattr(arguments, name) for name in (*names, "scheduler")} | {"progress": True}
