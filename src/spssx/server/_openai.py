"""OpenAI's speech API."""

import asyncio
from collections.abc import Collection, Generator, Iterator
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from spssx._errors import log
from spssx.server._refusal import Refusal, read_object
from spssx.server._sound import MEDIA_TYPES, as_events, encoded, slowed
from spssx.server._speaker import Speaker, checked_text
from spssx.voice._speech import Speech

PCM_RATE = 24_000  # bare samples cannot say their rate, so clients assume OpenAI's
SLOWEST, SLOWEST_SPOKEN, FASTEST = 0.25, 0.5, 4


def speech_routes(speaker: Speaker) -> list[Route]:
    async def speech(request: Request) -> Response:
        return _speech(speaker, await read_object(request))

    async def voices(_: Request) -> Response:
        listed = [{"id": name, "name": name, "language": code} for name, code in speaker.languages.items()]
        return JSONResponse({"voices": listed})

    async def models(_: Request) -> Response:
        model = {"id": "spssx", "object": "model", "created": 0, "owned_by": "spssx"}
        return JSONResponse({"object": "list", "data": [model]})

    return [
        Route("/v1/audio/speech", speech, methods=["POST"]),
        Route("/v1/audio/voices", voices),
        Route("/v1/models", models),
    ]


def _speech(speaker: Speaker, fields: dict[str, Any]) -> Response:
    text, name = checked_text(fields.get("input")), fields.get("voice")
    voice = speaker.voice(name.get("id") if isinstance(name, dict) else name)
    form = _choice(fields, "response_format", MEDIA_TYPES)
    events = _choice(fields, "stream_format", ("audio", "sse")) == "sse"
    speed = 1 if fields.get("speed") is None else fields["speed"]
    if type(speed) not in (int, float) or not SLOWEST <= speed <= FASTEST:
        raise Refusal(400, "invalid_value", f"speed must be a number from {SLOWEST} to {FASTEST}.", "speed")

    def blocks() -> Iterator[Speech]:
        rate = PCM_RATE if form == "pcm" else voice.rate
        spoken = voice.stream(text, speed=max(speed, SLOWEST_SPOKEN), rate=rate)
        yield from slowed(spoken, speed / SLOWEST_SPOKEN) if speed < SLOWEST_SPOKEN else spoken

    if events:
        return _Spoken(speaker, as_events(blocks(), form), "text/event-stream")
    return _Spoken(speaker, encoded(blocks(), form), MEDIA_TYPES[form])


def _choice(fields: dict[str, Any], name: str, choices: Collection[str]) -> str:
    """The first choice is the default."""
    if (chosen := fields.get(name)) is None:
        return next(iter(choices))
    if not isinstance(chosen, str) or chosen not in choices:
        raise Refusal(400, "invalid_value", f"{name} must be one of {', '.join(choices)}.", name)
    return chosen


class _Spoken(Response):
    """Its status waits for the first sound, so that text that cannot be spoken still gets an error."""

    def __init__(self, speaker: Speaker, pieces: Generator[bytes, None, None], media_type: str) -> None:
        self._speaker, self._pieces, self._begun = speaker, pieces, False
        self.raw_headers = [(b"content-type", media_type.encode())]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # The request has been read, so all that can still be received is that the client has gone.
        speaking, hanging_up = asyncio.create_task(self._speak(send)), asyncio.ensure_future(receive())
        try:
            await asyncio.wait([speaking, hanging_up], return_when=asyncio.FIRST_COMPLETED)
            if speaking.done():
                speaking.result()
        finally:
            speaking.cancel()
            hanging_up.cancel()

    async def _speak(self, send: Send) -> None:
        async def deliver(piece: bytes) -> None:
            if piece:
                if not self._begun:
                    self._begun = True
                    await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
                await send({"type": "http.response.body", "body": piece, "more_body": True})

        try:
            await self._speaker.relay(self._pieces, deliver)
            await send({"type": "http.response.body"})
        except (Refusal, TimeoutError) as error:
            if not self._begun:
                raise
            log.warning("A response was broken off. %s", str(error) or "Its client stopped listening.")
