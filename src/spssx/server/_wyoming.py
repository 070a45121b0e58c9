"""The Wyoming protocol, which Home Assistant speaks."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, cast

from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, Eventable, async_read_event, async_write_event
from wyoming.info import Attribution, Info, TtsProgram, TtsVoice
from wyoming.ping import Pong
from wyoming.tts import SynthesizeStopped

from spssx import __version__
from spssx.server._arriving_text import ArrivingText
from spssx.server._refusal import MAX_JSON_BYTES, Refusal
from spssx.server._speaker import PATIENCE_SECONDS, Speaker, checked_text
from spssx.voice._speech import Speech
from spssx.voice._voice import Voice
from spssx.voice._wav import pcm_bytes


class Conversation:
    """With one client, until it hangs up."""

    def __init__(self, speaker: Speaker, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._speaker, self._reader, self._writer = speaker, _Limited(reader), writer

    async def hold(self) -> None:
        try:
            with suppress(OSError, asyncio.CancelledError):  # the client has gone, or the server is closing
                while True:
                    await self._answer(await self._next_event())
        finally:
            self._writer.close()

    async def _next_event(self) -> Event:
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                event = await async_read_event(cast(asyncio.StreamReader, self._reader))
        except Refusal as refusal:
            await self._refuse(refusal)
            event = None
        except (EOFError, LookupError, TypeError, AttributeError, RecursionError):  # JSON, but no event
            event = None
        if event is None or not isinstance(event.data, dict):
            raise ConnectionError
        return event

    async def _answer(self, event: Event) -> None:
        if event.type == "describe":
            await self._send(_info(self._speaker))
        elif event.type == "ping":
            await self._send(Pong())
        elif event.type == "synthesize":
            await self._speak(event.data, None)
        elif event.type == "synthesize-start":
            await self._speak_as_it_arrives(event.data)

    async def _speak_as_it_arrives(self, request: dict[str, Any]) -> None:
        text = ArrivingText()
        speaking = asyncio.create_task(self._speak(request, text))
        try:
            # Among the chunks comes a `synthesize` with all of the text, for servers that cannot stream.
            while (event := await self._next_event()).type != "synthesize-stop":
                if event.type == "synthesize-chunk" and not speaking.done():
                    try:
                        text.add(event.data.get("text"))
                    except Refusal as refusal:
                        speaking.cancel()
                        await self._refuse(refusal)
                        await asyncio.wait([speaking])
            text.end()
            await asyncio.wait([speaking])
            await self._send(SynthesizeStopped())
        finally:
            speaking.cancel()
            text.end()

    async def _speak(self, request: dict[str, Any], lines: Iterable[str] | None) -> None:
        started = False

        async def deliver(block: Speech) -> None:
            nonlocal started
            if not started:
                started = True
                await self._send(AudioStart(block.rate, 2, 1))
            if len(block.samples):
                await self._send(AudioChunk(block.rate, 2, 1, pcm_bytes(block.samples)))

        try:
            text = checked_text(request.get("text")) if lines is None else lines
            voice, plain = self._voice(request.get("voice")), request.get("text_format") == "text"
            await self._speaker.relay(voice.stream(text, plain=plain), deliver)
            await self._send(AudioStop())
        except Refusal as refusal:
            await self._refuse(refusal)
        except OSError:
            self._writer.transport.abort()

    def _voice(self, wanted: object) -> Voice:
        if not isinstance(wanted, dict):
            return self._speaker.voice(wanted)
        if wanted.get("name") or not wanted.get("language"):
            return self._speaker.voice(wanted.get("name"))
        asked = str(wanted["language"])[:80].lower().replace("_", "-")
        languages = self._speaker.languages
        kin = [name for name, code in languages.items() if code.split("-")[0] == asked.split("-")[0]]
        if not kin:
            raise Refusal(400, "voice_not_found", f"There is no voice for the language {asked!r}.")
        return self._speaker.voice(max(kin, key=lambda name: languages[name] == asked))

    async def _refuse(self, refusal: Refusal) -> None:
        with suppress(OSError):
            await self._send(Error(str(refusal), refusal.code))

    async def _send(self, message: Eventable) -> None:
        await async_write_event(message.event(), self._writer)


class _Limited:
    """The library would read as much as an event says that it has."""

    def __init__(self, reader: asyncio.StreamReader) -> None:
        self._reader, self.readline = reader, reader.readline

    async def readexactly(self, size: int) -> bytes:
        if size > MAX_JSON_BYTES:
            raise Refusal(413, "request_too_large", f"An event may have at most {MAX_JSON_BYTES:,} bytes.")
        return await self._reader.readexactly(size)


def _info(speaker: Speaker) -> Info:
    ours = Attribution("spssx", "")
    voices = [
        TtsVoice(name, ours, True, description=name, version=None, languages=[_language_tag(code)])
        for name, code in speaker.languages.items()
    ]
    about = "Statistical parametric speech synthesis"
    return Info(tts=[TtsProgram("spssx", ours, True, about, __version__, voices, True)])


def _language_tag(code: str) -> str:
    """espeak-ng's en-us or en-gb-scotland as Home Assistant's en-US or en-GB."""
    language, region, *_ = *code.split("-"), ""
    language = {"cmn": "zh", "letters": "und"}.get(language, language)
    return f"{language}-{region.upper()}" if len(region) == 2 else language
