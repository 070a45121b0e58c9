"""espeak-ng runs inside the host, so each of these runs in a process of its own."""

import ctypes.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import espeakng_loader
import pytest

PRELUDE = """
from spssx._core.text import phonemise
from spssx.voice._text._espeak import use_wheel_espeak
use_wheel_espeak()
def say(text, language="en-us"):
    return "".join(phonemise(text, language).split())
"""
CRASHES = {
    "dotted letters": ("en-us", "a." * 200),
    "a word of prefixes": ("vi", "anti" * 41),
    "a long word of marks": ("my", "းၤ္@" * 20),
    "a hyphen after a sign": ("da", "(-a"),
    "a hyphen after a bracket": ("hi", "[-ुज"),
    "a silent letter before another script": ("mr", "ऽoऀ"),
    "a sign with a broken name": ("vi", "`"),
    "a clause that ends at a hyphen": ("da", "Ꞃ𝼔ꞿ-ik5 gʤŐ" * 60),
    "a command": ("en-us", "\x01" * 300 + "[\x02" + "a" * 300),
}
posix = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")


def output_of(program, **variables):
    own = {name: value for name, value in os.environ.items() if not name.startswith("SPSSX_ESPEAK")}
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", PRELUDE + program],
        capture_output=True,
        encoding="utf-8",
        env=own | variables,
        timeout=600,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_the_guard_alone_keeps_the_known_crashes_out():
    program = f"for language, text in {list(CRASHES.values())!r}: say(text, language)\nprint(say('a.' * 200))"
    assert output_of(program, SPSSX_ESPEAK_IN_PROCESS="1").count("eɪ") == 200


@posix
def test_a_crash_that_gets_past_the_guard_takes_only_a_child(tmp_path):
    if not (compiler := shutil.which("cc")):
        pytest.skip("there is no C compiler")
    source = Path(__file__).parents[1] / "frail_espeak.c"
    subprocess.run([compiler, "-shared", "-fPIC", source, "-o", "frail.so"], cwd=tmp_path, check=True)
    copy = {
        "SPSSX_ESPEAK_LIBRARY": str(tmp_path / "frail.so"),
        "SPSSX_ESPEAK_DATA": espeakng_loader.get_data_path(),
    }
    assert output_of("print(say('one t@wo three'), repr(say('%')))", **copy) == "onetwothree ''"


@posix
def test_a_host_may_fork_while_a_thread_reads():
    program = """
import os, threading, warnings
warnings.simplefilter("ignore")
threading.Thread(target=lambda: [say("on and on " * 20) for _ in iter(int, 1)], daemon=True).start()
for _ in range(10):
    if not (child := os.fork()):
        os._exit(say("two & 2") != "tˈuːændtˈuː")
    assert os.waitpid(child, 0)[1] == 0
os._exit(0)
"""
    assert output_of(program) == ""


def test_the_hosts_locale_and_its_own_use_of_espeak_are_left_alone():
    program = """
import espeakng_loader, locale
locale.setlocale(locale.LC_CTYPE, "C")
say("one")
espeakng_loader.load_library().espeak_SetVoiceByName(b"de")
print(say("two"), locale.setlocale(locale.LC_CTYPE))
"""
    assert output_of(program) == "tˈuː C"


@posix
def test_the_data_may_have_a_long_path(tmp_path):
    data = tmp_path / ("long" * 50) / "espeak-ng-data"
    data.parent.mkdir()
    data.symlink_to(espeakng_loader.get_data_path())
    assert output_of("print(say('two'))", SPSSX_ESPEAK_DATA=str(data)) == "tˈuː"


def test_the_systems_copy_serves_too():
    if not (library := ctypes.util.find_library("espeak-ng")):
        pytest.skip("espeak-ng is not installed on the system")
    program = "print(say('two'), bool(say('мова', 'be')))"  # some releases complain of that dictionary
    assert output_of(program, SPSSX_ESPEAK_LIBRARY=library) == "tˈuː True"


def test_an_old_release_is_not_given_a_word_that_needs_a_third_language():
    if not (library := ctypes.util.find_library("espeak-ng")):
        pytest.skip("espeak-ng is not installed on the system")
    program = """
from spssx._core.text import espeak_version
print(espeak_version() < "1.52", [say("պլ", "kn"), say("૭", "pap"), say("ᆐᲭ", "be")], end=" ")
print(say("β"), bool(say("պլ", "hy")))
"""
    old, said = output_of(program, SPSSX_ESPEAK_LIBRARY=library).split(" ", 1)
    if old == "False":
        pytest.skip("the system's espeak-ng is 1.52 or later")
    assert said == "['', '', ''] bˈeɪɾə True"


def test_the_systems_copy_gives_chinese_the_same_tones():
    if not (library := ctypes.util.find_library("espeak-ng")):
        pytest.skip("espeak-ng is not installed on the system")
    program = "print(say('妈麻马骂', 'cmn'), say('25', 'cmn'), say('hello', 'cmn'), say('詩史試時', 'yue'))"
    assert output_of(program, SPSSX_ESPEAK_LIBRARY=library) == output_of(program)


@pytest.mark.parametrize("variable", ["SPSSX_ESPEAK_LIBRARY", "SPSSX_ESPEAK_DATA"])
def test_a_missing_copy_is_named(variable):
    program = "from spssx import InputError\ntry: say('two')\nexcept InputError as error: print(error)"
    assert "from nowhere/at-all; install espeak-ng" in output_of(program, **{variable: "nowhere/at-all"})
