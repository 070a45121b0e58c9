"""The output module, under a real Speech Dispatcher, with the sound that the server plays."""

import os
import shutil
import subprocess
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
import soundfile
import speech_dispatcher
from fixture_voices import FOLDER
from listening import as_read, assert_same_speech, decibels, save_voice, spelt
from native_programs import MODULE
from speech_dispatcher import HELD, Message, connect, wait_for

import spssx
from spssx.cli._main import main

pytestmark = [
    pytest.mark.skipif(speech_dispatcher.MISSING, reason="needs speech-dispatcher and python3-speechd"),
    pytest.mark.filterwarnings(speech_dispatcher.CLIENT_EXIT),
]

FAST, SPEED = 50, 2.25  # the module speaks in real time
LONG = "This sentence goes on for a good while, and then it goes on a little more. " * 30


@pytest.fixture(scope="module")
def desktop(tmp_path_factory):
    environment = speech_dispatcher.make_home(home := tmp_path_factory.mktemp("sd"))
    (voices := home / ".local/share/spssx/voices").mkdir(parents=True)
    shutil.copy(FOLDER / "version2/text.spssx", voices / "Toy voice.spssx")
    shutil.copy(FOLDER / "version2/hsmm.spssx", voices / "labels.spssx")
    (voices / "damaged.spssx").write_text("no voice")
    with patch.dict(os.environ, environment, clear=True):
        assert main(["speechd", "register", "--default"]) == 0
    return environment


@pytest.fixture(scope="module")
def server(desktop):
    with speech_dispatcher.running(desktop) as server:
        yield server


@pytest.fixture
def client(desktop, server):
    (client := connect(desktop)).set_rate(FAST)
    yield client
    client.cancel()
    client.close()


@pytest.fixture
def hear(server, client):
    """The sound of what `request` asks the client for."""
    (ear := server.ear).heard()
    ear.like_a_card = False

    def hear(request):
        if isinstance(request, str):
            hear.events = Message(client, request).until("end", "cancel")
        else:
            client.set_priority("message")  # these wait their turn
            request()
            Message(client, " ").until("end", "cancel")
        return ear.heard()

    hear.ear = ear
    return hear


def assert_says(heard, text, voice=None, **controls):
    """All of it, but for the silence that it starts with."""
    assert_same_speech(heard, as_read(text, voice, **{"speed": SPEED} | controls), slack=HELD)


def assert_plays(heard, expected):
    assert len(heard) == pytest.approx(len(expected), abs=HELD)
    found = heard.tobytes().find(expected[:-HELD].tobytes())
    assert 0 <= found <= 2 * HELD


@pytest.fixture
def install(desktop, monkeypatch):
    """Adds a voice of some language for the length of one test."""
    folder = Path(desktop["HOME"], ".local/share/spssx/voices")
    monkeypatch.setenv("SPSSX_VOICES", str(folder))
    before = set(folder.iterdir())
    yield lambda name, language: save_voice(folder / f"{name}.spssx", language)
    for file in set(folder.iterdir()) - before:
        file.unlink()


def test_spd_say_speaks_and_the_other_modules_stay(desktop, client, hear):
    subprocess.run(["spd-say", "-w", "-l", "en", "Hello"], env=desktop, check=True, timeout=300)
    assert_says(hear.ear.heard(), "Hello", speed=1)
    if Path(desktop["HOME"], ".config/speech-dispatcher/modules/espeak-ng.conf").exists():
        assert "espeak-ng" in client.list_output_modules()


def test_voices_are_listed_chosen_and_found_when_added(desktop, client, hear):
    assert client.list_synthesis_voices() == (("Toy voice", "und", "none"), ("built-in", "en-US", "none"))
    client.set_synthesis_voice("Toy voice")
    assert_says(hear("Sami"), "Sami", FOLDER / "version2/text.spssx")
    added = Path(desktop["HOME"], ".local/share/spssx/voices/new.spssx")
    shutil.copy(FOLDER / "version2/text.spssx", added)
    try:
        assert ("new", "und", "none") in client.list_synthesis_voices()
    finally:
        added.unlink()


def test_a_language_chooses_a_voice(client, hear):
    client.set_language("fi")
    assert_says(hear("Sami"), "Sami", FOLDER / "version2/text.spssx")


@pytest.mark.parametrize(
    ("setting", "value", "controls"),
    [
        ("rate", 100, {"speed": 8}),
        ("rate", -100, {"speed": 0.5}),
        ("pitch", -50, {"pitch_shift": -6}),
        ("pitch_range", -100, {"pitch_range": 0}),
    ],
)
def test_it_follows_a_setting(setting, value, controls, client, hear):
    getattr(client, f"set_{setting}")(value)
    assert_says(hear("Go"), "Go", **controls)


def test_the_language_wins_over_a_name_of_another_language(client, hear, install):
    german = install("de", "de")
    client.set_synthesis_voice("built-in")
    client.set_language("de-AT")
    assert_says(hear("42"), "42", german)
    client.set_language("ja")
    assert_says(hear("42"), "42")


def test_mandarin_is_found_as_zh(client, hear, install):
    mandarin = install("Li", "cmn")
    assert ("Li", "zh", "none") in client.list_synthesis_voices()
    for language in "zh", "zh-CN", "cmn":
        client.set_language(language)
        assert_says(hear("42"), "42", mandarin)


def test_a_new_voice_speaks_only_once_it_is_the_default_and_then_stays(hear, install, command):
    mine = install("mine", "en-gb")
    assert_says(hear("Tomato"), "Tomato")
    assert command("voices", "default", "mine")[0] == 0
    install("a draft", "en-us")
    install("ich", "de")
    assert command("voices", "default", "ich")[0] == 0
    assert_says(hear("Tomato"), "Tomato", mine)


def test_another_script_is_read_by_its_voice(client, hear, install):
    russian, mandarin = install("ru", "ru"), install("zh", "cmn")
    assert_says(hear("你好"), "你好", mandarin)
    client.set_data_mode("ssml")
    heard = hear('<speak>5 яблок <mark name="m"/>or so</speak>')
    parts = as_read("5 яблок", russian, speed=SPEED), as_read("or so", speed=SPEED)
    assert_same_speech(heard[: len(parts[0])], parts[0])
    assert_same_speech(heard[len(parts[0]) :], parts[1], slack=2 * HELD)
    assert hear.events == ["begin", "m", "end"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Да, я", f"Cyrillic {spelt('Д', 'а')} , {spelt('я')}"),
        ("Say 你好 now", "Say Chinese now"),
        ("日本です", "Japanese"),
        ("สวัสดี", "Thai"),
        ("a β test", "a β test"),
    ],
)
def test_a_script_with_no_voice_is_named(text, said, hear):
    assert_says(hear(text), f"<speak>{said}</speak>")


def test_spelling_names_accents(client, hear, install):
    french, spanish = install("fr", "fr-fr"), install("es", "es")
    client.set_spelling(True)
    assert_says(hear("la\u0300"), f"<speak>{spelt('l', 'a')} grave</speak>")
    client.set_language("fr")
    assert_says(hear("là"), f"<speak>{spelt('l', 'a')} accent grave</speak>", french)
    client.set_language("es")
    assert_says(hear("ñ"), f"<speak>{spelt('ñ')}</speak>", spanish)


@pytest.mark.parametrize("text", ["b", "e", "s", "Save", "The quick brown fox jumps over the lazy dog."])
def test_it_is_as_loud_as_espeak_and_does_not_clip(text, client, hear):
    if "espeak-ng" not in client.list_output_modules():
        pytest.skip("needs speech-dispatcher-espeak-ng")
    client.set_volume(100)
    client.set_rate(0)
    request = (lambda: client.char(text)) if len(text) == 1 else text
    ours = hear(request)
    client.set_output_module("espeak-ng")
    assert decibels(ours) == pytest.approx(decibels(hear(request)), abs=3)
    assert np.abs(ours.astype(int)).max() < 32000


def test_loudness_follows_the_setting_and_not_the_voices_own_level(client, hear):
    full = decibels(hear("Sami musa"))
    client.set_synthesis_voice("Toy voice")
    assert decibels(hear("Sami musa")) == pytest.approx(full, abs=2)
    client.set_synthesis_voice("built-in")
    client.set_volume(-80)
    assert decibels(hear("Sami musa")) == pytest.approx(full - 20, abs=0.5)


def test_the_servers_own_marks_change_no_reading(hear):
    assert_says(hear("Dr. Lee left. So did I."), "Dr. Lee left. So did I.")


def test_marks_are_reported_in_order(client, hear):
    client.set_data_mode("ssml")
    text = '<speak><mark name="0:3"/>One <mark name="a &amp; b"/>two<break/><mark name="z"/></speak>'
    assert_says(hear(text), text)
    assert hear.events == ["begin", "0:3", "a & b", "z", "end"]


def test_a_mark_is_sent_where_its_word_starts():
    text = '<speak>One two <mark name="here"/>three</speak>'
    with subprocess.Popen([MODULE], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env={}) as module:
        os.write(module.stdin.fileno(), f"INIT\nSPEAK\n{text}\n.\n".encode())
        lines = list(iter(lambda: module.stdout.readline() or b"700-here\n", b"700-here\n"))
    samples = sum(int(line[16:]) for line in lines if line.startswith(b"705-num_samples="))
    speech = spssx.Voice.load().speak(text)
    assert samples / speech.rate == pytest.approx(speech.words[2].start - speech.words[0].start + 0.02)


@pytest.mark.parametrize(
    "broken",
    [
        "One two",
        "<speak>One <emphasis level='none'>two",
        "One</s></prosody> two</speak>",
        "<speak><prosody rate='nonsense'>One two</prosody></speak>",
        "<speak>One\x01<!-- note --><voice name=me>two</voice></speak>",
        "<speak>" + "<a>" * 100 + "One two</speak>",
    ],
)
def test_malformed_markup_is_still_read(broken, client, hear):
    client.set_data_mode("ssml")
    assert_says(hear(broken), "One two")


def test_a_late_fault_repeats_and_loses_nothing(client, hear):
    client.set_data_mode("ssml")
    heard = hear("<speak>One. Two. <break time='soon'/><mark name='m'/>Three.</speak>")
    assert hear.events == ["begin", "m", "end"]
    assert len(heard) == pytest.approx(len(hear("<speak>One. Two. Three.</speak>")), rel=0.1)


@pytest.mark.parametrize("text", [" ", "...", "\u200b", "<speak></speak>"])
def test_nothing_to_say_ends_at_once(text, client, hear):
    client.set_data_mode("ssml")
    assert len(hear(text)) == 0
    assert hear.events == ["begin", "end"]


def test_a_word_past_the_engines_limit_is_read(client, hear):
    message = Message(client, "ab" * 1000)
    wait_for(lambda: hear.ear.waiting() > 4000 or "end" in message.events)
    client.cancel()
    assert message.until("end", "cancel")[-1] == "cancel"


@pytest.mark.parametrize(
    ("kind", "name", "said"),
    [
        ("char", "a", spelt("a")),
        ("char", "à", spelt("a") + " grave"),
        ("char", "你", "Chinese " + spelt(*"4f60")),
        ("char", "\ue123", "character " + spelt(*"e123")),
        ("char", ",", "comma"),
        ("char", " ", "space"),
        ("key", "control_kp-enter", "control keypad enter"),
        ("key", "shift_a", "shift " + spelt("a")),
        ("key", "f5", spelt("f") + " 5"),
        ("sound_icon", "no-mail", "no mail"),
    ],
)
def test_characters_keys_and_icons(kind, name, said, client, hear):
    assert_says(hear(lambda: getattr(client, kind)(name)), f"<speak>{said}</speak>")


def test_an_icon_with_a_file_is_played(desktop, client, hear):
    (icons := Path(desktop["HOME"], ".local/share/sounds/sound-icons")).mkdir(parents=True)
    soundfile.write(icons / "ping", ramp := np.arange(3200, dtype=np.int16), 16000, format="WAV")
    assert_plays(hear(lambda: client.sound_icon("ping")), ramp)


def test_spelling_and_capitals(client, hear):
    plain = hear(lambda: client.char("B"))
    client.set_cap_let_recogn("icon")
    toned = hear(lambda: client.char("B"))
    assert len(toned) - len(plain) == pytest.approx(0.04 * spssx.Voice.load().rate, abs=HELD)
    assert len(hear(lambda: client.char("b"))) == pytest.approx(len(plain), abs=HELD)
    client.set_cap_let_recogn("spell")
    assert_says(hear("to Bo"), "to capital Bo")
    client.set_spelling(True)
    assert_says(hear("Bo"), f"<speak>capital {spelt('B', 'o')}</speak>")


def test_punctuation_is_named_when_asked(client, hear):
    client.set_language("und")  # the server then has no names of its own to put in
    client.set_synthesis_voice("built-in")
    lengths = []
    for mode in "none", "all":
        client.set_punctuation(mode)
        lengths.append(len(hear("Yes; no")))
    assert lengths[1] > 1.2 * lengths[0]


def test_it_stops_at_once_and_speaks_again(client, hear):
    hear.ear.like_a_card = True
    message = Message(client, LONG)
    wait_for(lambda: hear.ear.waiting() > 4000)
    client.cancel()
    played = hear.ear.waiting()
    assert message.until("end", "cancel") == ["begin", "cancel"]
    assert len(hear.ear.heard()) - played < 16000
    hear.ear.like_a_card = False
    assert_says(hear("Go"), "Go")


@pytest.mark.parametrize("before", ["", "One. "])
def test_it_pauses_inside_a_sentence_and_resumes_from_its_start(before, client, hear):
    sentence = "This sentence goes on for a good while, and then it goes on a little more."
    skipped = len(hear(before)) if before else 0
    hear.ear.like_a_card = True
    message = Message(client, before + sentence)
    wait_for(lambda: hear.ear.waiting() > skipped + 4000)
    client.pause()
    assert message.until("pause", "end") == ["begin", "pause"]
    hear.ear.like_a_card = False
    first = np.trim_zeros(hear.ear.heard(), "b")
    time.sleep(0.1)
    assert hear.ear.waiting() == 0
    client.resume()
    message.until("end")
    assert_says(again := hear.ear.heard(), sentence)
    assert len(first) - skipped < 0.8 * len(again)


def test_it_refuses_to_start_without_espeak_so_that_another_module_is_used():
    done = subprocess.run(
        [MODULE], input=b"INIT\n", capture_output=True, env={"SPSSX_ESPEAK_LIBRARY": "none"}
    )
    assert done.stdout.startswith(b"399-espeak-ng cannot be loaded")
