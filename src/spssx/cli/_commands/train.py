"""Train a voice on a folder of recordings."""

import zipfile
from argparse import ArgumentParser, Namespace
from pathlib import Path

import spssx
from spssx._errors import InputError
from spssx._output import require_distinct, require_writable
from spssx.cli._arguments import add_output, add_training, training_options
from spssx.models._registry import recipe_names


def configure(parser: ArgumentParser) -> None:
    add_output(parser, "VOICE", "the voice file to write")
    parser.add_argument("--model", metavar="NAME", help=", ".join(recipe_names()))
    add_training(parser)


def run(arguments: Namespace) -> None:
    output, options = arguments.output, training_options(arguments)
    require_writable(output)
    require_distinct(output, arguments.corpus, *options.values())
    if _in_corpus(output, arguments.corpus):
        raise InputError(f"{output} is part of the corpus, and would be overwritten; write somewhere else.")
    if output.suffix.lower() == ".htsvoice":
        raise InputError(f"{output}: train writes a .spssx file, which `spssx export` makes an .htsvoice of.")
    spssx.train(arguments.corpus, model=arguments.model, **options).save(output)


def _in_corpus(output: Path, corpus: Path) -> bool:
    if not output.is_file() or output.suffix == ".spssx" or zipfile.is_zipfile(output):  # an earlier voice
        return False
    return output.resolve().is_relative_to(corpus.resolve())
