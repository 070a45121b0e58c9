"""NVDA's driver for spssx voices. NVDA turns each pair of `_get_x` and `_set_x` into a property."""

from __future__ import annotations

import os
from collections import OrderedDict

import globalVars
import languageHandler
import queueHandler
import synthDriverHandler
import ui
from logHandler import log
from synthDriverHandler import VoiceInfo, synthDoneSpeaking, synthIndexReached

from ._library import Reader, Settings, encode, library_path
from ._markup import COMMANDS, Levels, markup_of
from ._playback import Playback

_Base = synthDriverHandler.SynthDriver


def _espeak_path() -> str:
    return os.path.join(globalVars.appDir, "synthDrivers", "espeak.dll")


class SynthDriver(_Base):
    name = "spssx"
    description = "spssx"
    supportedSettings = (
        _Base.VoiceSetting(),
        _Base.RateSetting(),
        _Base.RateBoostSetting(),
        _Base.PitchSetting(),
        _Base.InflectionSetting(),
        _Base.VolumeSetting(),
    )
    supportedCommands = COMMANDS
    supportedNotifications = frozenset((synthIndexReached, synthDoneSpeaking))

    @classmethod
    def check(cls) -> bool:
        return os.path.isfile(library_path()) and os.path.isfile(_espeak_path())

    def __init__(self) -> None:
        """If this raises, NVDA goes back to another synthesiser."""
        super().__init__()
        self._levels = Levels(rate=50, boost=False, pitch=50, volume=100)
        self._inflection = 50
        self._reader = Reader(_espeak_path())
        self._voice = self._reader.choose(language=languageHandler.getLanguage())
        self._playback = Playback(
            self._reader,
            self._voice.rate,
            reached=lambda index: synthIndexReached.notify(synth=self, index=index),
            done=lambda: synthDoneSpeaking.notify(synth=self),
            tell_notices=self._tell_notices,
        )

    def terminate(self) -> None:
        self._playback.close()
        super().terminate()
        self._reader.close()

    def speak(self, speechSequence: list[object]) -> None:
        settings = Settings(
            voice=encode(self._voice.name),
            speed=self._levels.speed(),
            pitch_shift=self._levels.pitch_shift(),
            pitch_range=self._inflection / 50,
            gain=self._levels.gain(),
            rate=self._voice.rate,
        )
        self._playback.speak(markup_of(speechSequence, self._levels), settings)

    def cancel(self) -> None:
        self._playback.cancel()

    def pause(self, switch: bool) -> None:
        self._playback.pause(switch)

    def _tell_notices(self) -> None:
        for notice in self._reader.notices():
            log.warning(notice)
            queueHandler.queueFunction(queueHandler.eventQueue, ui.message, notice)

    def _get_availableVoices(self) -> OrderedDict[str, VoiceInfo]:
        """NVDA would keep the first answer, and expects the present voice even if its file has gone."""
        voices = OrderedDict()
        for voice in (*self._reader.voices(), self._voice):
            language = None if voice.language == "und" else voice.language.replace("-", "_")
            voices[voice.name] = VoiceInfo(voice.name, voice.name, language)
        return voices

    def _get_language(self) -> str | None:
        """NVDA asks for each utterance, so this does not look through the folder."""
        return None if self._voice.language == "und" else self._voice.language.replace("-", "_")

    def _get_voice(self) -> str:
        return self._voice.name

    def _set_voice(self, name: str) -> None:
        self._voice = self._reader.choose(name)
        self._tell_notices()

    def _get_rate(self) -> int:
        return self._levels.rate

    def _set_rate(self, rate: int) -> None:
        self._levels = self._levels._replace(rate=rate)

    def _get_rateBoost(self) -> bool:
        return self._levels.boost

    def _set_rateBoost(self, boost: bool) -> None:
        self._levels = self._levels._replace(boost=boost)

    def _get_pitch(self) -> int:
        return self._levels.pitch

    def _set_pitch(self, pitch: int) -> None:
        self._levels = self._levels._replace(pitch=pitch)

    def _get_inflection(self) -> int:
        return self._inflection

    def _set_inflection(self, inflection: int) -> None:
        self._inflection = inflection

    def _get_volume(self) -> int:
        return self._levels.volume

    def _set_volume(self, volume: int) -> None:
        self._levels = self._levels._replace(volume=volume)
