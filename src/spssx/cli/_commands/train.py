"""Train a voice on a folder of recordings."""

from argparse import ArgumentParser, Namespace

import spssx
from spssx._output import require_writable
from spssx.cli._arguments import add_output, add_training, training_options
from spssx.models._registry import recipe_names


def configure(parser: ArgumentParser) -> None:
    add_output(parser, "VOICE", "the voice file to write")
    parser.add_argument("--model", metavar="NAME", help=", ".join(recipe_names()))
    add_training(parser)


def run(arguments: Namespace) -> None:
    require_writable(arguments.output)
    spssx.train(arguments.corpus, model=arguments.model, **training_options(arguments)).save(arguments.output)
