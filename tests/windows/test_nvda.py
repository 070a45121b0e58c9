"""The NVDA add-on on the real library: SPSSX_ADDON's under Windows' Python, or else this machine's build."""

import ctypes
import gc
import os
import shutil
import sys
import threading
import zipfile
from importlib import import_module
from pathlib import Path

import espeakng_loader
import numpy as np
import nvda_stand_ins
import pytest
from fixture_voices import FOLDER
from listening import as_read, assert_same_speech, decibels, save_voice, spelt
from manual import ROOT
from nvda_stand_ins import commands, nvda, set_synth

from spssx.voice._voice import BUILT_IN

ADDON = os.environ.get("SPSSX_ADDON")
LONG = "This sentence goes on for a good while, and then it goes on a little more. " * 30
Index, Characters, Language = commands.IndexCommand, commands.CharacterModeCommand, commands.LangChangeCommand


def unpack_addon(folder):
    if ADDON:
        with zipfile.ZipFile(ADDON) as archive:
            return archive.extractall(folder)
    library = ROOT / os.environ.get("SPSSX_BUILD", "build/wheel") / "spssx-nvda.so"
    if not library.exists():
        pytest.skip("needs a finished build in build/wheel, or where SPSSX_BUILD says")
    driver = shutil.copytree(ROOT / "packaging/nvda", folder) / "synthDrivers/spssx"
    shutil.copy(BUILT_IN, driver)
    (driver / "64").mkdir()
    shutil.copy(library, driver / "64/spssx-nvda.dll")


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    """NVDA keeps its espeak-ng beside its own drivers."""
    folder = tmp_path_factory.mktemp("nvda") / "é 1"
    unpack_addon(folder / "addon")
    shutil.copytree(espeakng_loader.get_data_path(), folder / "synthDrivers/espeak-ng-data")
    shutil.copy(espeakng_loader.get_library_path(), folder / "synthDrivers/espeak.dll")
    stand_ins = nvda_stand_ins.modules(folder, folder / "addon")
    sys.modules.update(stand_ins)
    yield folder
    for name in [name for name in sys.modules if name.partition(".")[0] in stand_ins]:
        del sys.modules[name]


@pytest.fixture
def voices(tmp_path, monkeypatch):
    monkeypatch.setenv("SPSSX_VOICES", str(tmp_path / "voices"))
    (tmp_path / "voices").mkdir()
    return tmp_path / "voices"


class Listener:
    """`indexes` has each one that was reached, and how many samples had been played by then."""

    def __init__(self):
        self.indexes, self.done = [], threading.Semaphore(0)
        handler = nvda.synthDriverHandler
        handler.synthIndexReached.handlers = [self._reached]
        handler.synthDoneSpeaking.handlers = [lambda synth: self.done.release()]

    def _reached(self, synth, index):
        self.indexes.append((index, len(nvda.player.played) // 2))

    def __call__(self, *sequence):
        nvda.player.played.clear()
        nvda.synth.speak(list(sequence))
        return self.rest()

    def rest(self):
        assert self.done.acquire(timeout=300)
        return np.frombuffer(bytes(nvda.player.played), "<i2")


@pytest.fixture
def hear(installation, voices):
    nvda.config.conf = {"speech": {}, "audio": {"outputDevice": "speakers"}}
    nvda.messages.clear()
    set_synth("spssx")
    yield Listener()
    set_synth("espeak")
    assert not nvda.errors


def test_it_speaks_and_reports_each_index_once_it_has_been_played(hear):
    heard = hear(Index(1), "One two ", Index(2), Index(3), "three < 4 &amp;", Index(4))
    assert_same_speech(heard, as_read("<speak>One two three &lt; 4 &amp;amp;</speak>"), slack=2)
    numbers, samples = zip(*hear.indexes, strict=True)
    assert numbers == (1, 2, 3, 4)
    assert samples[0] < 400 < 4000 < samples[1] <= samples[2] < samples[3] - 4000
    assert type(nvda.synth).check() and nvda.synth.language == "en_US"


def test_an_index_with_nothing_to_say_is_reported(hear):
    assert not hear(" ", Index(7)).any()
    assert [index for index, _ in hear.indexes] == [7]


def test_the_output_device_is_found_where_each_release_keeps_it(hear):
    assert nvda.player.device == "speakers"
    nvda.config.conf = {"speech": {"outputDevice": "headphones"}, "audio": {}}
    set_synth("spssx")
    assert nvda.player.device == "headphones"


@pytest.mark.parametrize(
    ("settings", "controls"),
    [
        ({"rate": 0}, {"speed": 0.5}),
        ({"rate": 100}, {"speed": 3}),
        ({"rate": 100, "rateBoost": True}, {"speed": 8}),
        ({"pitch": 25}, {"pitch_shift": -6}),
        ({"inflection": 0}, {"pitch_range": 0}),
    ],
)
def test_it_follows_a_setting(settings, controls, hear):
    for name, value in settings.items():
        setattr(nvda.synth, name, value)
    assert_same_speech(hear("Go on"), as_read("Go on", **controls))


def test_volume_is_a_share_of_full_volume_in_a_setting_and_in_a_command(hear):
    full = decibels(hear("Go on"))
    assert decibels(hear(commands.VolumeCommand(multiplier=0.25), "Go on")) - full == pytest.approx(
        -12, abs=1
    )
    nvda.synth.volume = 10
    assert decibels(hear("Go on")) - full == pytest.approx(-20, abs=0.1)


@pytest.mark.parametrize(
    ("sequence", "said"),
    [
        ([Characters(True), "a", Characters(False), "cat"], spelt("a") + " cat"),
        ([Characters(True), " ", Characters(False)], "space"),
        ([Characters(True), "à", Characters(False)], spelt("a") + " grave"),
        (["a", commands.BreakCommand(700), "cat"], 'a<break time="700ms"/>cat'),
        ([commands.RateCommand(offset=50), "cat"], '<prosody rate="300%">cat</prosody>'),
        ([commands.PhonemeCommand("dɑːɡ", "cat")], '<phoneme ph="dɑːɡ">cat</phoneme>'),
        (
            [commands.PitchCommand(offset=25), Characters(True), "B", commands.PitchCommand(), "c"],
            f'<prosody pitch="+6st">{spelt("B")} </prosody>{spelt("c")}',
        ),
        (["cat\0\ud800"], "cat"),
    ],
)
def test_it_follows_a_command(sequence, said, hear):
    assert_same_speech(hear(*sequence), as_read(f"<speak>{said}</speak>"))


def test_a_change_of_language_changes_the_voice_and_back(hear, voices):
    german = save_voice(voices / "Jörg.spssx", "de")
    assert nvda.synth.availableVoices["Jörg"].language == "de"
    heard = hear(Language("de_DE"), "42 ", Language(None), "42")
    first, second = as_read("42", german), as_read("42")
    assert_same_speech(heard[: len(first)], first)
    assert_same_speech(heard[len(first) :], second)


def test_a_voice_of_another_rate_gets_a_player_of_that_rate(hear, voices):
    shutil.copy(FOLDER / "version2/text.spssx", voices / "toy.spssx")
    nvda.synth.voice = "toy"
    assert_same_speech(hear("Sami"), as_read("Sami", voices / "toy.spssx"))
    assert (nvda.player.samplesPerSec, nvda.synth.language) == (8000, None)


def test_a_cancel_stops_it_within_a_block(hear):
    player = nvda.player
    player.allow(2)
    nvda.synth.speak([LONG, Index(1)])
    nvda.synth.speak(["And this."])
    player.until(lambda: player.waiting)
    nvda.synth.cancel()
    player.played.clear()
    player.allow(np.inf)
    assert_same_speech(hear("Go"), as_read("Go"))
    assert not hear.indexes and not hear.done.acquire(blocking=False)


@pytest.mark.parametrize("blocks", [0, 2])
def test_a_pause_holds_the_sound_and_loses_none(blocks, hear):
    player, text = nvda.player, "One two three four five."
    if not blocks:
        nvda.synth.pause(True)
    player.allow(blocks)
    nvda.synth.speak([text])
    if blocks:
        player.until(lambda: player.waiting)
        nvda.synth.pause(True)
    played = len(player.played)
    player.allow(np.inf)
    assert not hear.done.acquire(timeout=0.3) and len(player.played) == played
    nvda.synth.pause(False)
    assert_same_speech(hear.rest(), as_read(text))


@pytest.mark.parametrize("when", ["before the start", "while it is in use"])
def test_a_damaged_voice_gives_one_message_and_another_voice(when, hear, voices):
    file = save_voice(voices / "me.spssx", "de")
    nvda.synth.voice = "me"
    file.write_bytes(file.read_bytes()[:5000])
    if when == "before the start":
        set_synth("spssx")
    for _ in range(2):
        assert_same_speech(hear("Go"), as_read("Go"))
    (message,) = nvda.messages
    assert "The voice me cannot be used" in message and "me.spssx" in message
    assert nvda.synth.voice in nvda.synth.availableVoices


def test_a_voice_whose_language_espeak_lacks_gives_a_message_and_another_voice(hear, voices):
    save_voice(voices / "me.spssx", "xx")
    nvda.synth.voice = "me"
    assert_same_speech(hear("Go", Index(1)), as_read("Go"))
    assert "no language 'xx'" in nvda.messages[0] and len(hear.indexes) == 1


def test_it_speaks_after_nvdas_own_driver_has_shut_espeak_down(hear, installation):
    hear("One")
    set_synth("espeak")
    espeak = ctypes.CDLL(str(installation / "synthDrivers/espeak.dll"))
    assert (
        espeak.espeak_Initialize(2, 300, os.fsencode(Path(espeakng_loader.get_data_path()).parent), 0x8000)
        > 0
    )
    espeak.espeak_SetVoiceByName(b"de")
    espeak.espeak_Terminate()
    set_synth("spssx")
    assert_same_speech(hear("Two"), as_read("Two"))


@pytest.fixture
def add_from_menu(hear):
    plugin = import_module("globalPlugins.spssx").GlobalPlugin()
    items = nvda.gui.mainFrame.sysTrayIcon.items
    ((label, choose),) = items.items()
    assert "&" in label  # its key

    def add(file, *answers):
        nvda.picked, nvda.answers = file, list(answers)
        choose(None)
        assert not nvda.answers

    yield add
    plugin.terminate()
    assert not items


def test_the_menu_adds_a_voice_and_changes_to_it_only_when_asked(add_from_menu, voices, tmp_path):
    file = save_voice(tmp_path / "Zoë.spssx", "de")
    add_from_menu(None)
    add_from_menu(file, False)
    assert (list(nvda.synth.availableVoices), nvda.synth.voice) == (["Zoë", "built-in"], "built-in")
    first = file.read_bytes()
    add_from_menu(save_voice(file, "fr-fr"), False)
    assert (voices / "Zoë.spssx").read_bytes() == first
    set_synth("espeak")
    add_from_menu(file, True, True)
    assert (nvda.config.conf["speech"]["spssx"]["voice"], nvda.synth.language) == ("Zoë", "fr_FR")


def test_the_menu_refuses_what_cannot_read_text(add_from_menu, voices, tmp_path):
    (tmp_path / "letter.spssx").write_text("Dear Sir")
    for file in tmp_path / "letter.spssx", FOLDER / "version2/hsmm.spssx":
        add_from_menu(file)
        assert "not added" in nvda.messages[-1] and file.name in nvda.messages[-1]
    assert not list(voices.iterdir())


def test_a_secure_screen_has_no_menu_item(hear, monkeypatch):
    monkeypatch.setattr(nvda.globalVars.appArgs, "secure", True)
    import_module("globalPlugins.spssx").GlobalPlugin()
    assert not nvda.gui.mainFrame.sysTrayIcon.items


@pytest.mark.skipif(not ADDON, reason="scripts/cross_test.sh runs it")
def test_a_thousand_requests_that_cancel_each_other_leave_memory_flat(hear):
    import psutil

    player, megabytes = nvda.player, {}
    player.allow(0)
    for count in range(1, 1001):
        nvda.synth.cancel()
        fed = player.fed
        nvda.synth.speak([f"Line {count}", Index(count)])
        player.until(lambda fed=fed: player.fed > fed)
        if count in (200, 1000):
            gc.collect()
            megabytes[count] = psutil.Process().memory_info().rss / 1e6
    print("NVDA's megabytes after so many requests:", megabytes)
    assert 0 < megabytes[1000] < megabytes[200] + 2
    assert not player.played and not hear.indexes
