import os
import pkgutil

import pytest
from process import finish, start

import spssx
from spssx.cli import _commands

COMMANDS = [module.name for module in pkgutil.iter_modules(_commands.__path__)]


def test_no_command_lists_them_all(command):
    status, _, err = command()
    assert status == 2 and all(f"\n    {name} " in err for name in COMMANDS)


def test_loading_every_command_prints_no_warning():
    assert finish(start("--version")) == (0, f"spssx {spssx.__version__}\n", "")


@pytest.mark.parametrize(
    ("words", "nearest"),
    [("trian corpus", "train"), ("train corpus --langauge=en", "--language"), ("say --sped 2", "--speed")],
)
def test_a_mistyped_word_gets_the_nearest(words, nearest, command):
    status, _, err = command(*words.split())
    assert status == 2 and f"did you mean '{nearest}'?" in err


def test_a_name_cannot_steer_the_terminal(command):
    status, _, err = command("info", "a\x1b[2Jb.spssx")
    assert status == 1 and "\x1b" not in err and "a\\x1b[2Jb" in err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_stdout_is_one_sentence(toy_voice, tmp_path):
    toy_voice.save(tmp_path / "toy.spssx")
    with open("/dev/full", "w") as full:
        status, _, err = finish(start("info", tmp_path / "toy.spssx", stdout=full))
    assert status == 1 and err.count("\n") == 1 and "make room" in err
