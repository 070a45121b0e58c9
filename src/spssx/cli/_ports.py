"""What `serve` and `record` ask of a port."""

from argparse import ArgumentTypeError

LOOPBACK = "127.0.0.1"


def port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(f"'{text}' is not a port; give a number up to 65535, or 0 for any free one")
    return int(text)
