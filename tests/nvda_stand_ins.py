"""Stand-ins for the modules of NVDA that the add-on imports.

Each follows the file of nvaccess/nvda that it names, in its signatures and in the behaviour that a driver can
get wrong. They need nothing but the standard library.
"""

import sys
import threading
from collections import deque
from types import ModuleType, SimpleNamespace


class Action:
    """source/extensionPoints"""

    def __init__(self):
        self.handlers = []

    def notify(self, **arguments):
        for handler in self.handlers:
            handler(**arguments)


class AutoPropertyType(type):
    """source/baseObject.py: `_get_x` and `_set_x` make the property `x`."""

    def __init__(cls, name, bases, members):
        super().__init__(name, bases, members)
        for attribute in {member[5:] for member in members if member.startswith(("_get_", "_set_"))}:
            setattr(
                cls,
                attribute,
                property(getattr(cls, f"_get_{attribute}"), getattr(cls, f"_set_{attribute}", None)),
            )


class VoiceInfo:
    def __init__(self, id, displayName, language=None):
        self.id, self.displayName, self.language = id, displayName, language


def _setting(name):
    return classmethod(lambda cls, minStep=1: SimpleNamespace(id=name))


class SynthDriver(metaclass=AutoPropertyType):
    """source/synthDriverHandler.py"""

    VoiceSetting, RateSetting, RateBoostSetting = _setting("voice"), _setting("rate"), _setting("rateBoost")
    PitchSetting, InflectionSetting, VolumeSetting = (
        _setting("pitch"),
        _setting("inflection"),
        _setting("volume"),
    )

    def initSettings(self):
        saved = nvda.config.conf["speech"].get(self.name)
        change_voice(self, saved["voice"] if saved else self.voice)
        if not saved:
            return self.saveSettings()
        for setting in self.supportedSettings[1:]:
            setattr(self, setting.id, saved[setting.id])

    def saveSettings(self):
        nvda.config.conf["speech"][self.name] = {
            each.id: getattr(self, each.id) for each in self.supportedSettings
        }

    def terminate(self):
        self.saveSettings()


def change_voice(synth, voice):
    synth.voice = voice
    assert synth.availableVoices[synth.voice].displayName  # NVDA names the voice's dictionary by it


def set_synth(name):
    if nvda.synth and nvda.synth.name == "spssx":
        nvda.synth.cancel()
        nvda.synth.terminate()
    nvda.synth = SimpleNamespace(name=name)
    if name == "spssx":
        nvda.synth = __import__("synthDrivers.spssx", fromlist=["SynthDriver"]).SynthDriver()
        nvda.synth.initSettings()
    return True


def _command(name, *fields, **defaults):
    """source/speech/commands.py"""

    def initialise(self, *values, **named):
        vars(self).update(defaults | dict(zip((*fields, *defaults), values, strict=False)) | named)

    return type(name, (), {"__init__": initialise})


class ProsodyCommand:
    def __init__(self, offset=0, multiplier=1):
        self._offset, self._multiplier = offset, multiplier

    @property
    def offset(self):
        configured = nvda.config.conf["speech"]["spssx"][self.settingName]
        return self._offset or int(configured * self._multiplier - configured)


class WavePlayer:
    """source/nvwave.py and nvdaHelper/local/wasapi.cpp, with a sound card that plays when a test lets it.

    As there, `onDone` is called only inside a later `feed` or `idle`, `stop` forgets it, and a pause before
    the first sound does nothing.
    """

    def __init__(self, channels, samplesPerSec, bitsPerSample, outputDevice):
        assert (channels, bitsPerSample) == (1, 16)
        self.samplesPerSec, self.device = samplesPerSec, outputDevice
        self.changed = threading.Condition()
        self.queued, self.played = deque(), bytearray()
        self.allowed = float("inf")  # chunks that may yet be played
        self.fed = self.stops = 0
        self.started = self.paused = self.waiting = False
        nvda.player = self

    def _play(self, leaving):
        stops = self.stops
        while len(self.queued) > leaving and stops == self.stops:
            if self.paused or self.allowed < 1:
                self.waiting = True
                self.changed.notify_all()
                self.changed.wait()
                self.waiting = False
                continue
            data, on_done = self.queued.popleft()
            self.allowed -= 1
            self.played += data
            if on_done:
                on_done()
            self.changed.notify_all()

    def feed(self, data, size=None, onDone=None):
        assert isinstance(data, bytes) and size is None and data
        with self.changed:
            self.queued.append((data, onDone))
            self.fed += 1
            self.started = True
            self.changed.notify_all()
            self._play(leaving=1)

    def idle(self):
        with self.changed:
            self._play(leaving=0)

    def stop(self):
        with self.changed:
            self.queued.clear()
            self.stops += 1
            self.started = self.paused = self.waiting = False
            self.changed.notify_all()

    close = stop

    def pause(self, switch):
        with self.changed:
            self.paused = switch and self.started
            self.changed.notify_all()

    def allow(self, chunks):
        with self.changed:
            self.allowed, self.waiting = chunks, False
            self.changed.notify_all()

    def until(self, condition):
        with self.changed:
            assert self.changed.wait_for(condition, 300)


class FileDialog:
    def __init__(self, parent, message, wildcard, style):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def ShowModal(self):
        return "ok" if nvda.picked else "cancel"

    def GetPath(self):
        return str(nvda.picked)


def message_box(message, caption, style, parent):
    nvda.messages.append(message)
    return "yes" if style & 1 and nvda.answers.pop(0) else "no"


class Tray:
    """source/gui/__init__.py: SysTrayIcon, and its Tools menu."""

    def __init__(self):
        self.items = {}
        self.toolsMenu = SimpleNamespace(Append=lambda _, label: label, Remove=self.items.pop)

    def Bind(self, kind, handler, item):
        self.items[item] = handler


def _fail(message):
    nvda.errors.append((message, sys.exc_info()[1]))


# The state of the pretended NVDA, which tests read and set.
nvda = SimpleNamespace(synth=None, player=None, picked=None, answers=[], messages=[], errors=[])
commands = SimpleNamespace(
    IndexCommand=_command("IndexCommand", "index"),
    CharacterModeCommand=_command("CharacterModeCommand", "state"),
    LangChangeCommand=_command("LangChangeCommand", "lang"),
    BreakCommand=_command("BreakCommand", time=0),
    PhonemeCommand=_command("PhonemeCommand", "ipa", text=None),
    **{
        f"{name.title()}Command": type(f"{name.title()}Command", (ProsodyCommand,), {"settingName": name})
        for name in ("pitch", "rate", "volume")
    },
)


def modules(app_folder, addon_folder):
    """By name, for sys.modules."""
    members = {
        "config": {"conf": {}},
        "globalPluginHandler": {"GlobalPlugin": type("GlobalPlugin", (), {"terminate": lambda self: None})},
        "globalPlugins": {"__path__": [str(addon_folder / "globalPlugins")]},
        "globalVars": {"appDir": str(app_folder), "appArgs": SimpleNamespace(secure=False)},
        "gui": {
            "mainFrame": SimpleNamespace(sysTrayIcon=Tray(), prePopup=lambda: None, postPopup=lambda: None)
        },
        "languageHandler": {"getLanguage": lambda: "en"},
        "logHandler": {"log": SimpleNamespace(warning=lambda message: None, exception=_fail)},
        "nvwave": {"WavePlayer": WavePlayer},
        "queueHandler": {"eventQueue": None, "queueFunction": lambda queue, call, *values: call(*values)},
        "speech": {"__path__": []},
        "speech.commands": vars(commands),
        "synthDriverHandler": {
            "SynthDriver": SynthDriver,
            "VoiceInfo": VoiceInfo,
            "synthIndexReached": Action(),
            "synthDoneSpeaking": Action(),
            "getSynth": lambda: nvda.synth,
            "setSynth": set_synth,
            "changeVoice": change_voice,
        },
        "synthDrivers": {"__path__": [str(addon_folder / "synthDrivers")]},
        "ui": {"message": lambda text: nvda.messages.append(text)},
        "wx": {"FileDialog": FileDialog, "MessageBox": message_box, "YES": "yes", "ID_OK": "ok", "YES_NO": 1}
        | dict.fromkeys(
            ["OK", "ICON_QUESTION", "ICON_ERROR", "FD_OPEN", "FD_FILE_MUST_EXIST", "ID_ANY", "EVT_MENU"], 0
        ),
    }
    for name, contents in members.items():
        setattr(nvda, name, ModuleType(name))
        vars(getattr(nvda, name)).update(contents)
    return {name: getattr(nvda, name) for name in members}
