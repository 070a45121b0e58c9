"""A Speech Dispatcher of our own, in a home of its own, with a sound card that we listen to."""

import os
import select
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

import numpy as np

PATIENCE = 180  # seconds
HELD = 320  # samples that ALSA may keep until more follow
CLIENT_EXIT = "ignore:Exception in thread SSIP client"  # python3-speechd ends its thread with sys.exit

_CLIENT = PathFinder.find_spec("speechd", ["/usr/lib/python3/dist-packages"])
MISSING = not (_CLIENT and shutil.which("speech-dispatcher") and shutil.which("spd-say"))
if not MISSING:
    import fcntl

    speechd = sys.modules["speechd"] = module_from_spec(_CLIENT)
    _CLIENT.loader.exec_module(speechd)


def make_home(home):
    """Gives the environment. The configuration is the system's, but that the sound goes to stdout."""
    (folder := home / ".config/speech-dispatcher/modules").mkdir(parents=True)
    for module in Path("/etc/speech-dispatcher/modules").glob("espeak-ng.conf"):
        shutil.copy(module, folder)
    system = Path("/etc/speech-dispatcher/speechd.conf").read_text()
    (folder.parent / "speechd.conf").write_text(system + '\nAudioOutputMethod "libao"\n')
    (home / ".libao").write_text("default_driver=alsa\ndev=kept\nbuffer_time=10\nuse_mmap=no\nquiet\n")
    (home / "alsa.conf").write_text("pcm.kept { type file slave.pcm { type null } file 1 format raw }\n")
    (home / "run").mkdir(0o700)
    return {
        "HOME": str(home),
        "PATH": "/usr/bin:/bin",
        "LANG": "C.UTF-8",
        "XDG_RUNTIME_DIR": str(home / "run"),
        "ALSA_CONFIG_PATH": str(home / "alsa.conf"),
        "SPEECHD_ADDRESS": f"unix_socket:{home}/socket",
    }


@contextmanager
def running(environment):
    home = Path(environment["HOME"])
    # With -C it does not look for the system's other synthesisers, some of which are servers.
    command = ["speech-dispatcher", "-s", "-t", "0", "-c", "unix_socket", "-S", home / "socket", "-L", home]
    command += ["-C", home / ".config/speech-dispatcher"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, cwd=home, **pipes) as server:
        server.ear = Ear(server.stdout.fileno())
        try:
            wait_for(lambda: _accepts(home / "socket"))
            yield server
        finally:
            server.terminate()
            try:
                server.wait(20)
            finally:
                server.kill()
                server.ear.close()


def _accepts(path):
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(path)) == 0


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)


def connect(environment, module=None):
    client = speechd.SSIPClient("test", address=environment["SPEECHD_ADDRESS"], autospawn=False)
    events = client.events = {}
    # The client's own callbacks miss an event that comes before `speak` has returned.
    client._conn.set_callback(
        lambda number, _, kind, index_mark=None: events.setdefault(number, []).append(index_mark or kind)
    )
    if module:
        client.set_output_module(module)
    client.set_language("en-US")
    return client


class Message:
    """Speaks a text, and keeps its events, such as "begin" and "end", and the names of its marks."""

    def __init__(self, client, text):
        number = int(client.speak(text)[2][0])
        self.events = client.events.setdefault(number, [])

    def until(self, *events):
        wait_for(lambda: set(events) & set(self.events))
        return self.events


class Ear:
    """Takes sound at once or, like a card, at 16,000 samples a second."""

    def __init__(self, pipe):
        self.like_a_card, self._open = False, True
        self._pipe, self._sound, self._lock = pipe, b"", threading.Lock()
        os.set_blocking(pipe, False)
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 4096)
        self._thread = threading.Thread(target=self._listen)
        self._thread.start()

    def _listen(self):
        while self._open:
            select.select([self._pipe], [], [], 0.1)
            self._take(320 if self.like_a_card else 4096)
            time.sleep(0.01 if self.like_a_card else 0)

    def _take(self, size):
        with self._lock, suppress(BlockingIOError):
            self._sound += os.read(self._pipe, size)

    def close(self):
        self._open = False
        self._thread.join()

    def waiting(self):
        """How many samples have been played since the last `heard`."""
        return len(self._sound) // 2

    def heard(self):
        self._take(1 << 16)
        with self._lock:
            sound, self._sound = self._sound, b""
        return np.frombuffer(sound[len(sound) % 2 :], "<i2")  # the server starts with a line of text
