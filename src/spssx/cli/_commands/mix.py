"""Make a voice that lies between other voices."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import spssx
from spssx._errors import log
from spssx.cli._arguments import add_output
from spssx.cli._voice_output import require_voice_output


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("voices", type=Path, nargs="+", metavar="VOICE", help="two voice files or more")
    parser.add_argument("--weights", type=float, nargs="+", metavar="W", help="one a voice (default: equal)")
    add_output(parser, "VOICE", "the voice file to write")


def run(arguments: Namespace) -> None:
    if len(arguments.voices) < 2:
        arguments.parser.error("give two voices or more")
    if arguments.weights and len(arguments.weights) != len(arguments.voices):
        arguments.parser.error(f"give one weight for each of the {len(arguments.voices)} voices")
    require_voice_output(arguments)
    spssx.mix(arguments.voices, weights=arguments.weights).save(arguments.output)
    log.info("Wrote %s.", arguments.output)
