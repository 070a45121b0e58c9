"""Train several models at several sizes, score them, and write a report to read and hear."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import spssx
from spssx.cli._arguments import add_output, add_resources, add_text_source, positive


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="a folder of recordings")
    parser.add_argument(
        "--train", type=Path, required=True, metavar="LIST", help="the utterances to train on"
    )
    parser.add_argument("--test", type=Path, required=True, metavar="LIST", help="the utterances to score")
    parser.add_argument(
        "--models", nargs="+", metavar="MODEL", help="names or .toml files (default: hsmm default)"
    )
    parser.add_argument(
        "--sizes", type=positive, nargs="+", metavar="N", help="training sentences (default: all)"
    )
    parser.add_argument("--gv", action="store_true", help="score with global variance and all sharpening on")
    add_output(parser, "DIR", "the folder for report.html and report.json")
    add_text_source(parser)
    parser.add_argument("--questions", type=Path, metavar="FILE", help="an HTS question file")
    add_resources(parser)


def run(arguments: Namespace) -> None:
    from spssx.evaluation._measures import ERRORS

    options = {k: v for k, v in vars(arguments).items() if v is not None and k not in ("run", "parser")}
    voices = spssx.compare(progress=True, **options)["voices"]
    width = max(len("model"), *(len(voice["name"]) for voice in voices))
    print(f"{'model':<{width}}", *(f"{key:>11}" for key in ("sentences", *ERRORS, "seconds")))
    for voice in voices:
        errors = (measure.shown(voice[key]) for key, measure in ERRORS.items())
        cells = voice["training_sentences"], *errors, f"{voice['training_seconds']:.1f}"
        print(f"{voice['name']:<{width}}", *(f"{cell:>11}" for cell in cells))
