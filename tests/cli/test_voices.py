from pathlib import Path

import pytest

import spssx
from spssx._voice_folder import find_voice

OLD = Path(__file__).parents[1] / "fixtures" / "hsmm.spssx"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SPSSX_VOICES", str(tmp_path / "voices"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "voices"


def test_a_voice_is_added_listed_and_removed(command, folder, tmp_path):
    assert "no voices" in command("voices")[1]
    assert command("voices", "add", OLD, "--name", "Zoë 1.5")[0] == 0
    spssx.Voice.load(OLD).save("current.spssx")
    assert find_voice("Zoë 1.5").read_bytes() == (tmp_path / "current.spssx").read_bytes()
    (folder / "broken.spssx").write_text("no voice")
    own, broken = command("voices")[1].splitlines()
    assert own.startswith("Zoë 1.5") and "8000 Hz" in own and "cannot be used" in broken
    assert command("voices", "remove", "Zoë 1.5")[0] == 0
    assert [file.name for file in folder.iterdir()] == ["broken.spssx"]


def test_a_default_is_chosen_shown_and_forgotten_with_its_voice(command, folder):
    def marked():
        return [line.split()[0] for line in command("voices")[1].splitlines() if line.endswith("(default)")]

    spssx.Voice.load().save("me.spssx")
    for words in ["me.spssx"], ["me.spssx", "--name", "draft"], [OLD]:
        command("voices", "add", *words)
    assert marked() == []
    assert command("voices", "default", "draft")[0] == command("voices", "default", "me")[0] == 0
    assert "labels only" in command("voices", "default", "hsmm")[2]
    assert "did you mean 'me'" in command("voices", "default", "mee")[2]
    assert marked() == ["me"]
    command("voices", "remove", "me")
    command("voices", "add", "me.spssx")
    assert marked() == ["draft"]
    command("voices", "default", "built-in")
    assert marked() == []


def test_a_voice_is_replaced_only_when_asked(command, folder, tmp_path):
    spssx.export(OLD, "hsmm.htsvoice")
    assert command("voices", "add", OLD)[0] == 0
    status, _, errors = command("voices", "add", "hsmm.htsvoice")
    assert status == 1 and "--replace" in errors
    assert command("voices", "add", "hsmm.htsvoice", "--replace")[0] == 0
    assert [file.read_bytes() for file in folder.iterdir()] == [(tmp_path / "hsmm.htsvoice").read_bytes()]


def test_a_file_wins_over_a_name_and_a_folder_does_not(command, folder):
    command("voices", "add", OLD, "--name", "me")
    Path("me").mkdir()
    assert find_voice("me") == folder / "me.spssx"
    Path("me").rmdir()
    Path("me").touch()
    assert find_voice("me") == Path("me")
    with pytest.raises(spssx.InputError, match="did you mean 'me'"):
        find_voice("mee")


@pytest.mark.parametrize(
    "words",
    [("add", OLD, "--name", "../out"), ("add", OLD, "--name", ""), ("add", "a.txt"), ("remove", "../a")],
)
def test_a_mistake_touches_nothing(words, command, tmp_path):
    for name in "a.txt", "a.spssx":
        (tmp_path / name).write_text("mine")
    assert command("voices", *words)[0] == 1
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.spssx", "a.txt"]
