"""What `train`, `adapt` and `mix` ask of the voice file that they are to write."""

import zipfile
from argparse import Namespace
from pathlib import Path

from spssx._errors import InputError
from spssx._output import require_distinct, require_writable


def require_voice_output(arguments: Namespace) -> None:
    """A voice may replace another, but nothing else that the command reads."""
    others = dict(vars(arguments))
    output: Path = others.pop("output")
    require_writable(output)
    if output.suffix.lower() == ".htsvoice":
        raise InputError(f"{output}: write a .spssx file, and make an .htsvoice of it with `spssx export`.")
    if not output.is_file() or output.suffix == ".spssx" or zipfile.is_zipfile(output):
        return
    require_distinct(output, *others.values())
    if "corpus" in others and output.resolve().is_relative_to(others["corpus"].resolve()):
        raise InputError(f"{output} is part of the corpus, and would be overwritten; write somewhere else.")
