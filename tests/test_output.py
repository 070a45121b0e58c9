import os
from pathlib import Path

import pytest

from spssx import InputError
from spssx._output import atomic_file, file_in, require_writable, write_text

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(failure, tmp_path):
    write_text(path := tmp_path / "a", "old")
    with pytest.raises((KeyboardInterrupt, InputError)), atomic_file(path) as file:
        file.write(b"new")
        raise failure
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@posix
def test_a_link_stays_a_link_and_a_private_file_stays_private(tmp_path):
    write_text(target := tmp_path / "target", "old")
    target.chmod(0o600)
    (link := tmp_path / "link").symlink_to(target)
    write_text(link, "new")
    assert link.is_symlink() and target.read_text() == "new" and target.stat().st_mode & 0o777 == 0o600


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    write_text(path := tmp_path / "a", "old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anything
    for attempt in (lambda: require_writable(path), lambda: write_text(path, "new")):
        with pytest.raises(InputError, match="read-only"):
            attempt()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_asking_whether_a_path_is_writable_makes_nothing(tmp_path):
    require_writable(tmp_path / "new" / "voice.spssx")
    require_writable(tmp_path / "new", folder=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["../up", "/etc/name", "a/b", "..\\up", "a\0b", ""])
def test_a_name_cannot_leave_the_output_folder(name):
    with pytest.raises(InputError, match="cannot name a file"):
        file_in(Path("out"), name, ".lab")


def test_dots_alone_are_an_ordinary_name():
    assert file_in(Path("out"), "..", ".lab") == Path("out", "...lab")
