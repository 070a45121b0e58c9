"""The voices that are served, and the limits on what is asked of them."""

import asyncio
import gc
import re
import threading
from collections.abc import Awaitable, Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from spssx._errors import InputError, suggest
from spssx.server._refusal import Refusal
from spssx.voice._voice import Voice

T = TypeVar("T")

MAX_CHARACTERS = 20_000
MAX_REQUESTS = 64
PATIENCE_SECONDS = 600  # with a client that neither listens nor hangs up
# OpenAI's, which its clients send unless told otherwise.
STOCK_NAMES = re.compile("alloy|ash|ballad|cedar|coral|echo|fable|marin|nova|onyx|sage|shimmer|verse|default")


class Speaker:
    """The first of `voices` is the default. A request picks among them, and can never name a file."""

    def __init__(self, voices: dict[str, Voice]) -> None:
        self.offer(voices)
        self._places = threading.BoundedSemaphore(MAX_REQUESTS)

    def offer(self, voices: dict[str, Voice]) -> None:
        self.voices = voices
        self.languages: dict[str, str] = {name: voice.info()["language"] for name, voice in voices.items()}

    def voice(self, name: object) -> Voice:
        if isinstance(name, str) and name in self.voices:
            return self.voices[name]
        if self.voices and (name in (None, "") or STOCK_NAMES.fullmatch(str(name).lower())):
            return next(iter(self.voices.values()))
        shown = str(name)[:80]
        raise Refusal(
            400, "voice_not_found", f"There is no voice {shown!r}; {suggest(shown, self.voices)}", "voice"
        )

    async def relay(self, steps: Generator[T, None, None], deliver: Callable[[T], Awaitable[object]]) -> None:
        """Takes each step in a thread, once the last has been delivered. Cancelling this stops the work."""
        if not self._places.acquire(blocking=False):
            raise Refusal(429, "server_busy", f"The server is speaking {MAX_REQUESTS} texts; try again soon.")
        loop, thread = asyncio.get_running_loop(), ThreadPoolExecutor(1)
        try:
            while (made := await loop.run_in_executor(thread, next, steps, None)) is not None:
                async with asyncio.timeout(PATIENCE_SECONDS):
                    await deliver(made)
        except InputError as error:
            raise Refusal(400, "invalid_value", str(error), "input") from None
        finally:
            thread.submit(steps.close).add_done_callback(lambda _: self._places.release())
            thread.submit(gc.collect)  # PyAV leaves an encoder's buffers in a cycle, which would pile up
            thread.shutdown(wait=False)


def checked_text(text: object, earlier: int = 0) -> str:
    """`earlier` counts the characters that came before it in a stream."""
    if not isinstance(text, str):
        raise Refusal(400, "invalid_type", "The text to speak must be given, as a string.", "input")
    if earlier + len(text) > MAX_CHARACTERS:
        reason = f"The text has more than {MAX_CHARACTERS:,} characters; send it in parts."
        raise Refusal(400, "string_above_max_length", reason, "input")
    # JSON can carry half an emoji, from a client that cut its text there.
    return re.sub("[\0\ud800-\udfff]", " ", text)
