"""The manual's C program, built against an installed copy that has been moved since."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
from fixture_voices import FOLDER
from manual import FENCE, ROOT, text_of

import spssx

VOICE = FOLDER / "version2/text.spssx"
EXAMPLES = dict(FENCE.findall(text_of("docs/embedding.md")))

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not all(map(shutil.which, ["cmake", "cc", "pkg-config", "nm", "ldd"])),
    reason="needs Linux with CMake, a C compiler and pkg-config",
)


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, **options)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    build = ROOT / os.environ.get("SPSSX_BUILD", "build/wheel")
    if not (build / "libspssx.a").exists():
        pytest.skip("needs a finished build in build/wheel, or where SPSSX_BUILD says")
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", build, "--component", "native", "--strip", "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def check(program, shared, prefix):
    spoken = run(program, VOICE, "Sami musa.", env={"LD_LIBRARY_PATH": prefix / "lib"} if shared else {})
    expected = spssx.Voice.load(VOICE).speak("Sami musa.", speed=1.5).samples
    np.testing.assert_array_equal(np.frombuffer(spoken, np.float32), expected)
    assert (b"libspssx" in run("ldd", program)) == shared


@pytest.mark.parametrize("package", ["spssx", "spssx-static"])
def test_with_pkg_config(package, prefix, tmp_path):
    (tmp_path / "speak.c").write_text(EXAMPLES["c"])
    found = os.environ | {"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", package, env=found).decode())
    run("cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "speak.c", *flags, cwd=tmp_path)
    check(tmp_path / "a.out", package == "spssx", prefix)


def test_with_cmake(prefix, tmp_path):
    (tmp_path / "speak.c").write_text(EXAMPLES["c"])
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.20)\nproject(speak C)\n{EXAMPLES['cmake']}"
        "add_executable(alone speak.c)\ntarget_link_libraries(alone spssx::static)\n"
    )
    run("cmake", "-S", tmp_path, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    check(tmp_path / "speak", True, prefix)
    check(tmp_path / "alone", False, prefix)


def test_the_library_is_small_and_exports_only_its_header(prefix):
    declared = re.findall(r"^SPSSX_API .*?(spssx_\w+)\(", (prefix / "include/spssx.h").read_text(), re.M)
    exported = run("nm", "-D", "--defined-only", prefix / "lib/libspssx.so.0").decode().split()[2::3]
    assert sorted(exported) == sorted(declared)
    assert (prefix / "lib/libspssx.so.0").stat().st_size <= 2_000_000


def test_the_programs_find_the_installed_voice(prefix):
    assert len(run(prefix / "bin/spssx-say", "Hello")) > 10_000
    module = prefix / "libexec/speech-dispatcher-modules/sd_spssx"
    assert b"200-built-in\ten-US" in run(module, input=b"INIT\nLIST VOICES\nQUIT\n")
