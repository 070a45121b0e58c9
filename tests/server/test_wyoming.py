import asyncio
import socket

import numpy as np
import pytest
from wyoming.client import AsyncTcpClient
from wyoming.info import Describe, Info
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop, SynthesizeVoice

TEXT = "Dr. Lee paid 3.50 for the tea. Was it good? “Yes,” she said."


def converse(server, *turns):
    """Each turn is the messages to send, and the type of event to read up to. Gives all that was read."""

    async def run():
        events = []
        async with asyncio.timeout(300), AsyncTcpClient("127.0.0.1", server.wyoming) as client:
            for messages, last in turns:
                for message in messages:
                    await client.write_event(message.event())
                events.append(await client.read_event())
                while events[-1].type != last:
                    events.append(await client.read_event())
        return events

    return asyncio.run(run())


def assert_says(events, speech):
    start, *chunks, stop = events
    assert (start.type, stop.type) == ("audio-start", "audio-stop")
    assert [start.data[key] for key in ("rate", "width", "channels")] == [speech.rate, 2, 1]
    samples = np.frombuffer(b"".join(chunk.payload for chunk in chunks), "<i2") / 2**15
    np.testing.assert_allclose(samples, speech.samples, atol=2**-15)


def test_it_describes_its_voices(server):
    (program,) = Info.from_event(*converse(server, ([Describe()], "info"))).tts
    assert program.supports_synthesize_streaming and program.installed
    assert [voice.name for voice in program.voices] == ["built-in", "other"]
    assert program.voices[0].languages == ["en-US"]


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        (None, "built-in"),
        (SynthesizeVoice("other"), "other"),
        (SynthesizeVoice(language="en_GB"), "built-in"),
    ],
)
def test_it_speaks_in_the_voice_asked_for(wanted, name, server, voices):
    assert_says(
        converse(server, ([Synthesize("Good day.", wanted)], "audio-stop")), voices[name].speak("Good day.")
    )


def test_text_cut_anywhere_is_spoken_once_as_if_whole(server, voices):
    chunks = [SynthesizeChunk(TEXT[at : at + 5]) for at in range(0, len(TEXT), 5)]
    messages = [SynthesizeStart(), *chunks, Synthesize(TEXT), SynthesizeStop()]
    assert_says(converse(server, (messages, "synthesize-stopped"))[:-1], voices["built-in"].speak(TEXT))


@pytest.mark.parametrize("beginning", ["Good day. ", "Good day.", "Good day. And n"])
def test_a_sentence_is_heard_before_the_text_ends(beginning, server):
    first = [SynthesizeStart(), SynthesizeChunk(beginning)], "audio-chunk"
    events = converse(server, first, ([SynthesizeChunk("ow go."), SynthesizeStop()], "synthesize-stopped"))
    assert {event.type for event in events[1:-2]} == {"audio-chunk"}


def test_a_refusal_leaves_the_conversation_open(server):
    endless = [SynthesizeStart(), *[SynthesizeChunk("a" * 15_000)] * 3, SynthesizeStop()]
    events = converse(
        server,
        ([Synthesize("Hi.", SynthesizeVoice(str(server.voice_file)))], "error"),
        ([Synthesize("Hi.", SynthesizeVoice(language="fi"))], "error"),
        ([Synthesize(" ")], "error"),
        (endless, "synthesize-stopped"),
        ([Synthesize("Hi.")], "audio-stop"),
    )
    codes = [event.data["code"] for event in events if event.type == "error"]
    assert codes == ["voice_not_found", "voice_not_found", "invalid_value", "string_above_max_length"]


def test_clients_that_hang_up_in_mid_text_give_up_their_places(server):
    for _ in range(6):
        events = converse(server, ([SynthesizeStart(), SynthesizeChunk("Hi. And so. It")], "audio-start"))
        assert len(events) == 1


@pytest.mark.parametrize(
    ("sent", "answer"),
    [
        (b"POST / HTTP/1.1\r\n", b""),
        (b"[1]\n", b""),
        (b'{"type": "synthesize", "data": 7}\n', b""),
        (b'{"type": "synthesize", "data_length": 9999999999}\n', b"request_too_large"),
    ],
)
def test_what_is_no_event_ends_the_conversation(sent, answer, server):
    with socket.create_connection(("127.0.0.1", server.wyoming), 300) as peer, peer.makefile("rb") as replies:
        peer.sendall(sent)
        heard = replies.read()
    assert answer in heard and bool(answer) == bool(heard)
