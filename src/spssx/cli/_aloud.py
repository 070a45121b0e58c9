"""When `say` plays, and what it does where it cannot."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from spssx._errors import InputError, log

if TYPE_CHECKING:
    from spssx.voice._speech import Speech


@contextmanager
def aloud(
    arguments: Namespace, output: Path | None, rate: int
) -> Iterator[Callable[[Iterable["Speech"]], Iterable["Speech"]]]:
    """Gives a function that plays blocks as they pass through it, and waits at the end until all is heard.

    A file is written at full speed, ahead of the listener, so stopping the sound early does not lose it.
    """
    if not arguments.play and (arguments.output is not None or not sys.stdout.isatty()):
        yield lambda blocks: blocks
        return
    from spssx.audio._playing import NoDeviceError, Player
    from spssx.voice._wav import pcm_bytes

    def played(blocks: Iterable["Speech"]) -> Iterator["Speech"]:
        for block in blocks:
            player.write(pcm_bytes(block.samples))
            yield block

    with ExitStack() as stack:
        try:
            player = stack.enter_context(Player(rate, paced=output is None))
        except NoDeviceError as error:
            if output is None:
                raise InputError(f"{error}; write a file with -o instead.") from None
            yield lambda blocks: blocks
            if arguments.play:
                raise InputError(f"{error}; the speech is in {output}.") from None
            log.info(f"It was not played: {error}.")
        else:
            yield played
            player.finish()
