import base64
import http.client
import io
import json
import socket
import time
from contextlib import ExitStack, closing
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
import soundfile
from serving import decoded

openai = pytest.importorskip("openai")
TEXT = "Good morning. Shall we begin?"
LONG = "The quick brown fox jumps over the lazy dog. " * 400


def create(client, **fields):
    return client.audio.speech.create(**{"model": "tts-1", "voice": "alloy", "input": TEXT} | fields)


def send(server, body="", method="POST", path="/v1/audio/speech", **headers):
    with closing(http.client.HTTPConnection(urlsplit(server.page).netloc)) as connection:
        connection.request(method, path, body, {"Authorization": "Bearer sesame"} | headers)
        response = connection.getresponse()
        return response.status, json.load(response).get("error", {}).get("code")


@pytest.mark.parametrize("form", [None, "opus", "aac", "flac", "wav"])
def test_each_format_holds_the_speech(form, client, voices):
    codec, samples, rate = decoded(create(client, response_format=form or openai.NOT_GIVEN).content)
    speech = voices["built-in"].speak(TEXT, rate=rate)
    assert codec == {None: "mp3", "wav": "pcm_s16le"}.get(form, form)
    assert len(samples) / rate == pytest.approx(speech.seconds, abs=0.2)
    size = 2 * len(samples)
    overlap = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(speech.samples, size).conj()).max()
    assert overlap / np.linalg.norm(samples.astype(float)) / np.linalg.norm(speech.samples) > 0.9


def test_pcm_is_at_24_khz_and_flac_knows_its_length(client, voices):
    pcm = np.frombuffer(create(client, response_format="pcm", speed=1.5).content, "<i2") / 2**15
    np.testing.assert_allclose(
        pcm, voices["built-in"].speak(TEXT, rate=24000, speed=1.5).samples, atol=2**-15
    )
    flac = create(client, response_format="flac", voice={"id": "other"}).content
    np.testing.assert_allclose(
        soundfile.read(io.BytesIO(flac))[0], voices["other"].speak(TEXT).samples, atol=2**-15
    )


def test_the_slowest_speed_takes_twice_as_long_as_a_half(client):
    half, quarter = (len(create(client, response_format="pcm", speed=speed).content) for speed in (0.5, 0.25))
    assert quarter == pytest.approx(2 * half, rel=0.03)


def test_events_carry_the_sound_and_its_words(client, voices):
    text = create(client, response_format="pcm", stream_format="sse").text
    *deltas, done = (json.loads(event.removeprefix("data: ")) for event in text.strip().split("\n\n"))
    assert done["type"] == "speech.audio.done" and len(deltas) > 1
    assert (
        b"".join(base64.b64decode(delta["audio"]) for delta in deltas)
        == create(client, response_format="pcm").content
    )
    words = [TEXT[slice(*word["characters"])] for delta in deltas for word in delta["words"]]
    assert words == ["Good", "morning", "Shall", "we", "begin"]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"input": ""}, "nothing to say"),
        ({"input": 5}, "as a string"),
        ({"input": "a" * 20_001}, "20,000 characters"),
        ({"voice": "othr"}, "did you mean 'other'"),
        ({"speed": 4.5}, "from 0.25 to 4"),
        ({"speed": "2"}, "from 0.25 to 4"),
        ({"response_format": "ogg"}, "mp3, opus"),
    ],
)
def test_an_error_has_openais_shape(fields, reason, client):
    with pytest.raises(openai.BadRequestError, match=reason) as raised:
        create(client, **fields)
    assert (raised.value.type, raised.value.param) == ("invalid_request_error", *fields)


def test_a_voice_is_never_a_path(client, server):
    with pytest.raises(openai.BadRequestError, match="no voice"):
        create(client, voice=str(server.voice_file))


def test_strangers_are_refused(client, server):
    with pytest.raises(openai.AuthenticationError):
        create(client.with_options(api_key="guess"))
    port, listing = urlsplit(server.page).port, {"method": "GET", "path": "/v1/audio/voices"}
    assert send(server, **listing, Host=f"localhost:{port}", Origin=f"http://localhost:{port}") == (200, None)
    for host in f"example.invalid:{port}", "localhost.example.invalid", "127.0.0.1.example.invalid":
        assert send(server, **listing, Host=host) == (403, "foreign_host")
    for origin in "http://example.invalid", "null", f"http://127.0.0.1:{port + 1}":
        assert send(server, **listing, Origin=origin) == (403, "foreign_origin")


def test_a_malformed_request_is_refused(server):
    for body in "", "[1]", "{", b"\xff", "[" * 100_000:
        assert send(server, body) == (400, "invalid_json")
    assert send(server, json.dumps({"input": "\ud83d"})) == (400, "invalid_value")
    assert send(server, **{"Content-Length": str(10**10)}) == (413, "request_too_large")
    assert send(server, path="/v1/chat") == (404, "unknown_url")


def test_a_full_server_refuses_until_its_clients_hang_up(client):
    stream = client.audio.speech.with_streaming_response.create
    with ExitStack() as listeners:
        for _ in range(4):  # each would go on for an hour and a half
            listeners.enter_context(
                stream(model="x", voice="nova", input=LONG, speed=0.25, response_format="pcm")
            )
        with pytest.raises(openai.RateLimitError, match="4 texts"):
            create(client)
    deadline = time.monotonic() + 200
    while True:
        try:
            assert create(client).content
            break
        except openai.RateLimitError:
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_what_cannot_be_served_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, errors = command("serve", "--port", taken.getsockname()[1])
    assert status == 1 and "choose another --port" in errors
    status, _, errors = command("serve", "--port", 0, "-v", Path(__file__).parents[1] / "fixtures/hsmm.spssx")
    assert status == 1 and "cannot read text" in errors
