"""Find the times of phones and words, as HTS labels and Praat TextGrids."""

from argparse import ArgumentParser, Namespace

import spssx
from spssx.cli._arguments import add_output, add_training, training_options


def configure(parser: ArgumentParser) -> None:
    add_output(parser, "DIR", "the folder for ID.lab and ID.TextGrid")
    add_training(parser)


def run(arguments: Namespace) -> None:
    spssx.align(arguments.corpus, arguments.output, **training_options(arguments))
