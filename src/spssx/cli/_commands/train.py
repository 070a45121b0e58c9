"""Train a voice on a folder of recordings."""

from argparse import ArgumentParser, Namespace

import spssx
from spssx.cli._arguments import add_output, add_training, training_options
from spssx.cli._voice_output import require_voice_output
from spssx.fitting._registry import recipe_names


def configure(parser: ArgumentParser) -> None:
    add_output(parser, "VOICE", "the voice file to write")
    parser.add_argument("--model", metavar="NAME", help=", ".join(recipe_names()))
    add_training(parser)


def run(arguments: Namespace) -> None:
    require_voice_output(arguments)
    spssx.train(arguments.corpus, model=arguments.model, **training_options(arguments)).save(arguments.output)
