"""Registering keeps the user's modules and settings, and unregistering restores their files."""

import os
from pathlib import Path

import pytest
import speech_dispatcher
from native_programs import MODULE

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Speech Dispatcher runs on POSIX systems")


@pytest.fixture
def home(tmp_path, monkeypatch):
    """With a server installed under its own prefix."""
    for folder in "bin", "etc/speech-dispatcher/more":
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "bin/speech-dispatcher").touch(0o755)
    (tmp_path / "etc/speech-dispatcher/speechd.conf").write_text('#AddModule "a"\nInclude "more/*.conf"\n')
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("HOME", str(tmp_path))
    for variable in "XDG_CONFIG_HOME", "XDG_DATA_HOME":
        monkeypatch.delenv(variable, raising=False)
    return tmp_path


def configuration(home):
    (folder := home / ".config/speech-dispatcher").mkdir(parents=True, exist_ok=True)
    return folder / "speechd.conf"


def directives(home):
    return [line.split()[0] for line in configuration(home).read_text().splitlines() if line[:1] not in "#"]


def test_a_link_is_usually_enough(home, command):
    link = home / ".local/libexec/speech-dispatcher-modules/sd_spssx"
    for _ in range(2):
        assert command("speechd", "register")[0] == 0
    assert link.samefile(MODULE)
    assert not configuration(home).exists()
    assert "Unregistered" in command("speechd", "unregister")[1]
    assert not link.is_symlink()
    assert "not registered" in command("speechd", "unregister")[1]


def test_a_new_configuration_includes_the_systems(home, command):
    (home / "etc/speech-dispatcher/more/mine.conf").write_text(
        '  addmodule "flite" "sd_flite" "flite.conf"\n'
    )
    for _ in range(2):
        command("speechd", "register", "--default")
    assert directives(home) == ["Include", "AddModule", "DefaultModule"]
    assert f'Include "{home}/etc/speech-dispatcher/speechd.conf"' in configuration(home).read_text()
    command("speechd", "unregister")
    assert not configuration(home).exists()


def test_lines_added_to_our_file_outlast_us(home, command):
    command("speechd", "register", "--default")
    configuration(home).write_text(configuration(home).read_text() + "DefaultRate 40\n")
    command("speechd", "unregister")
    assert directives(home) == ["Include", "DefaultRate"]


@pytest.mark.parametrize("own", [b"", b"DefaultRate 40", b"# caf\xe9\r\nAddModule 'flite' 'sd_flite'\r\n"])
def test_the_users_own_file_is_restored_to_the_byte(own, home, command):
    (kept := home / "dotfile").write_bytes(own)
    configuration(home).symlink_to(kept)
    for _ in range(2):
        command("speechd", "register", "--default")
    assert kept.read_bytes().startswith(own)
    assert kept.read_bytes().count(b'\nAddModule "spssx"') == own.count(b"AddModule")
    assert kept.read_bytes().count(b"\nDefaultModule spssx\n") == 1
    command("speechd", "unregister")
    assert configuration(home).is_symlink()
    assert kept.read_bytes() == own


def test_it_says_when_there_is_no_server(home, command):
    (home / "bin/speech-dispatcher").unlink()
    status, _, err = command("speechd", "register")
    assert (status, "not installed" in err) == (1, True)


@pytest.mark.skipif(speech_dispatcher.MISSING, reason="needs speech-dispatcher and python3-speechd")
@pytest.mark.filterwarnings(speech_dispatcher.CLIENT_EXIT)
def test_the_server_loads_it_beside_listed_modules(home, command, tmp_path_factory, monkeypatch):
    environment = speech_dispatcher.make_home(home := tmp_path_factory.mktemp("sd") / "a b")
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    with Path(home, ".config/speech-dispatcher/speechd.conf").open("a") as file:
        file.write(f'AddModule "other" "{MODULE}" "other.conf"\nDefaultModule other')
    command("speechd", "register")
    with speech_dispatcher.running(environment):
        client = speech_dispatcher.connect(environment)
        modules, default = client.list_output_modules(), client.get_output_module()
        client.close()
    assert ({"other", "spssx"} <= set(modules), default) == (True, "other")
