from dataclasses import replace

import pytest

import spssx
from spssx.voice._text._front_end import FrontEnd


@pytest.fixture(autouse=True)
def user_folders(tmp_path, monkeypatch):
    """No test meets the voices or the corrections of whoever runs it."""
    monkeypatch.setenv("SPSSX_VOICES", str(tmp_path / "voices"))
    monkeypatch.setenv("SPSSX_LEXICONS", str(tmp_path / "lexicons"))


@pytest.fixture(scope="session")
def voice():
    return spssx.Voice.load()


@pytest.fixture(scope="session")
def reading_in():
    """Gives a voice that has another's models, and reads a language with any phones."""
    return lambda language, voice: spssx.Voice(replace(voice._parts, front_end=FrontEnd(language)))
