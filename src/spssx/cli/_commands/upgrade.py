"""Rewrite voice files in the present format, which the native programs need."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx._errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("voices", nargs="+", metavar="VOICE", help="a voice's file or name")
    parser.add_argument("-o", "--output", type=Path, metavar="VOICE", help="write there, and not in place")


def run(arguments: Namespace) -> None:
    from spssx._voice_folder import find_voice
    from spssx.voice._file import HTS_MAGIC
    from spssx.voice._voice import Voice

    if arguments.output and arguments.voices[1:]:
        arguments.parser.error("-o goes with one voice")
    for path in map(find_voice, arguments.voices):
        voice = Voice.load(path)
        if voice._data.startswith(HTS_MAGIC):
            raise InputError(f"{path} is an .htsvoice, which needs no upgrade; use it as it is.")
        if arguments.output is None and path.read_bytes() == voice._data:
            print(f"{path} is up to date.")
        else:
            voice.save(arguments.output or path)
            print(f"Wrote {arguments.output or path}.")
