"""Blocks of speech as the bytes of a response."""

import base64
import io
import json
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from spssx._encoding import audio_frame, encoder
from spssx.voice._speech import Speech
from spssx.voice._wav import pcm_bytes, wav_header

MEDIA_TYPES = {
    "mp3": "audio/mpeg",
    "opus": "audio/ogg",
    "aac": "audio/aac",
    "flac": "audio/flac",
    "wav": "audio/wav",
    "pcm": "audio/pcm",
}


class _Outflow(io.BytesIO):
    """An encoder must not go back to what has been sent."""

    def seekable(self) -> bool:
        return False

    def take(self) -> bytes:
        taken = self.getvalue()
        self.seek(0)
        self.truncate()
        return taken


def encoded(blocks: Iterator[Speech], name: str) -> Generator[bytes, None, None]:
    """A piece for each block, though it be empty, so that the work can stop between any two."""
    first = next(blocks)
    if name in ("wav", "pcm"):
        yield (wav_header(first.rate, None) if name == "wav" else b"") + pcm_bytes(first.samples)
        yield from (pcm_bytes(block.samples) for block in blocks)
        return
    # Many programs cannot read FLAC that does not begin with its length, so it is sent when complete.
    file = io.BytesIO() if name == "flac" else _Outflow()
    with encoder(file, name, first.rate) as write:
        for block in chain([first], blocks):
            write(block.samples)
            yield file.take() if isinstance(file, _Outflow) else b""
    yield file.getvalue()


def as_events(blocks: Iterator[Speech], name: str) -> Generator[bytes, None, None]:
    """OpenAI's server-sent events, each with the words that have been made since the last."""
    words: list[dict[str, Any]] = []

    def noted() -> Iterator[Speech]:
        for block in blocks:
            words.extend(
                {"text": word.text, "start": word.start, "end": word.end, "characters": word.characters}
                for word in block.words
            )
            yield block

    for piece in encoded(noted(), name):
        if piece or words:
            yield _event(type="speech.audio.delta", audio=base64.b64encode(piece).decode(), words=words)
            words.clear()
        else:
            yield b""
    yield _event(type="speech.audio.done", usage={"input_tokens": 0, "output_tokens": 0, "total_tokens": 0})


def _event(**fields: object) -> bytes:
    return f"data: {json.dumps(fields)}\n\n".encode()


def slowed(blocks: Iterator[Speech], tempo: float) -> Iterator[Speech]:
    """Stretches finished speech, for OpenAI's speeds below the slowest that a voice has."""
    import av.filter

    first = next(blocks)
    graph = av.filter.Graph()
    source = graph.add_abuffer(sample_rate=first.rate, format="flt", layout="mono")
    graph.link_nodes(source, graph.add("atempo", str(tempo)), graph.add("abuffersink")).configure()

    def ready() -> Iterator[Speech]:
        with suppress(av.BlockingIOError, av.EOFError):
            while frame := graph.pull():
                yield Speech(frame.to_ndarray()[0], first.rate)

    for block in chain([first], blocks):
        words = tuple(replace(word, start=word.start / tempo, end=word.end / tempo) for word in block.words)
        yield Speech(block.samples[:0], block.rate, words=words)
        if len(block.samples):
            graph.push(audio_frame(block.samples, block.rate))
        yield from ready()
    graph.push(None)
    yield from ready()
