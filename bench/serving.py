"""python -m bench.serving: `spssx serve` under 32 clients at once for five minutes.

Half take MP3 and a quarter PCM through the `openai` client, and a quarter stream their text over Wyoming.
Each reads a paragraph as fast as it comes, and asks for the next when it would have heard the last at
`--pace` times real time; with `--pace inf` it asks at once. The clients share the server's cores.
"""

import argparse
import asyncio
import random
import re
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from functools import partial
from statistics import median

import openai
import psutil
from wyoming.client import AsyncTcpClient
from wyoming.tts import SynthesizeChunk, SynthesizeStart, SynthesizeStop

from spssx.server._recording._prompts import ENGLISH

BYTES_PER_SECOND = {"mp3": 8_000, "pcm": 48_000}
BUFFER_SECONDS = 0.25  # a player waits this long after the first sound
MOST_GROWTH = 1.05  # of the memory, from the second fifth of the run to the last


@dataclass(frozen=True)
class Answer:
    first_sound: float  # seconds after the request
    speed: float  # times real time, from the request to the last sound
    seconds: float  # of speech
    ran_dry: bool


async def over_http(client: openai.AsyncOpenAI, form: str, text: str) -> AsyncIterator[float]:
    """The seconds of speech in each piece that arrives."""
    create = client.audio.speech.with_streaming_response.create
    async with create(model="tts-1", voice="alloy", input=text, response_format=form) as response:
        async for piece in response.iter_bytes():
            yield len(piece) / BYTES_PER_SECOND[form]


async def over_wyoming(port: int, text: str) -> AsyncIterator[float]:
    async with AsyncTcpClient("127.0.0.1", port) as client:
        for message in (
            SynthesizeStart(),
            *map(SynthesizeChunk, re.findall(r"\S+\s*", text)),
            SynthesizeStop(),
        ):
            await client.write_event(message.event())
        while (event := await client.read_event()).type != "synthesize-stopped":
            if event.type == "error":
                raise RuntimeError(event.data["text"])
            if event.payload:
                yield len(event.payload) / 2 / event.data["rate"]


async def timed(pieces: AsyncIterator[float]) -> Answer:
    asked, first, seconds, ran_dry = time.monotonic(), None, 0.0, False
    async for piece in pieces:
        now = time.monotonic()
        first = first or now
        ran_dry |= now - first > seconds + BUFFER_SECONDS
        seconds += piece
    return Answer(first - asked, seconds / (now - asked), seconds, ran_dry)


async def listen(
    ask: Callable[[str], AsyncIterator[float]], seed: int, pace: float, until: float
) -> list[Answer | Exception]:
    sentences, rng, answers = ENGLISH.read_text(encoding="utf-8").splitlines(), random.Random(seed), []
    while (asked := time.monotonic()) < until:
        try:
            answers.append(answer := await timed(ask(" ".join(rng.sample(sentences, 5)))))
            await asyncio.sleep(min(asked + answer.seconds / pace, until) - time.monotonic())
        except Exception as error:
            answers.append(error)
    return answers


async def load(arguments: argparse.Namespace, url: str, wyoming_port: int, server: psutil.Process) -> bool:
    async with openai.AsyncOpenAI(base_url=url, api_key="none", max_retries=0) as client:
        mp3, pcm = (partial(over_http, client, form) for form in BYTES_PER_SECOND)
        kinds = mp3, pcm, mp3, partial(over_wyoming, wyoming_port)
        for ask in kinds:  # the client's first request imports much of its library
            await timed(ask("Hello."))
        until = time.monotonic() + arguments.seconds
        clients = asyncio.gather(
            *(listen(kinds[n % 4], n, arguments.pace, until) for n in range(arguments.clients))
        )
        megabytes, cpu = [], -sum(server.cpu_times()[:2])
        while not (await asyncio.wait([clients], timeout=0.5))[0]:
            megabytes.append(server.memory_info().rss / 1e6)
        cpu += sum(server.cpu_times()[:2])
    results = [result for own in clients.result() for result in own]
    answers = [result for result in results if isinstance(result, Answer)]
    errors = [result for result in results if not isinstance(result, Answer)]
    size = len(megabytes) // 5
    fifths = [median(megabytes[n * size : (n + 1) * size]) for n in range(5)]
    speeds, waits = [answer.speed for answer in answers], [answer.first_sound for answer in answers]
    speech, dry = sum(answer.seconds for answer in answers), sum(answer.ran_dry for answer in answers)
    print(f"{len(answers):,} answers, {speech / 60:.0f} minutes of speech, {cpu:.0f} s of the server's CPU")
    print(f"errors: {len(errors)}", *set(map(repr, errors)), f"; answers that ran dry: {dry}")
    print(f"times real time: slowest {min(speeds):.1f}, median {median(speeds):.1f}")
    print(f"first sound: median {median(waits):.3f} s, longest {max(waits):.3f} s")
    print("memory in each fifth of the run:", *(f"{each:.0f}" for each in fifths), "MB")
    return not errors and not dry and min(speeds) > 1 and fifths[-1] <= MOST_GROWTH * fifths[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--pace", type=float, default=1.25)
    parser.add_argument("--voice", default="built-in")
    arguments = parser.parse_args()
    command = [sys.executable, "-m", "spssx", "serve", "--port=0", "--wyoming-port=0", "-v", arguments.voice]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            said = "".join(server.stdout.readline() for _ in range(4))
            url, wyoming_port = (
                re.search(r"http://\S+/v1", said)[0],
                int(re.search(r"tcp://.*:(\d+)", said)[1]),
            )
            return 0 if asyncio.run(load(arguments, url, wyoming_port, psutil.Process(server.pid))) else 1
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main())
