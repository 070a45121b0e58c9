"""A Speech Dispatcher of our own, in a home of its own, whose sound goes to a file."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

import numpy as np

PATIENCE = 180  # seconds
CLIENT_EXIT = "ignore:Exception in thread SSIP client"  # python3-speechd ends its thread with sys.exit

_CLIENT = PathFinder.find_spec("speechd", ["/usr/lib/python3/dist-packages"])
MISSING = not (_CLIENT and shutil.which("speech-dispatcher") and shutil.which("spd-say"))
if not MISSING:
    speechd = sys.modules["speechd"] = module_from_spec(_CLIENT)
    _CLIENT.loader.exec_module(speechd)


def make_home(home):
    """Gives the environment. The configuration is the system's, with the sound sent to `home/sound`."""
    (folder := home / ".config/speech-dispatcher/modules").mkdir(parents=True)
    for module in Path("/etc/speech-dispatcher/modules").glob("espeak-ng.conf"):
        shutil.copy(module, folder)
    system = Path("/etc/speech-dispatcher/speechd.conf").read_text()
    (folder.parent / "speechd.conf").write_text(system + '\nAudioOutputMethod "libao"\n')
    (home / ".libao").write_text("default_driver=alsa\ndev=kept\nbuffer_time=10\nuse_mmap=no\nquiet\n")
    (home / "alsa.conf").write_text(
        f'pcm.kept {{ type file slave.pcm {{ type null }} file "|cat >> {home}/sound" format raw }}\n'
    )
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
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, cwd=home, **quiet) as server:
        try:
            wait_for(lambda: _accepts(home / "socket"))
            yield server
        finally:
            server.terminate()
            try:
                server.wait(20)
            finally:
                server.kill()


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
    def __init__(self, environment):
        self._file, self._start = Path(environment["HOME"], "sound"), 0
        self._file.touch()

    def waiting(self):
        """How many samples have been played since the last `heard`."""
        return (self._file.stat().st_size - self._start) // 2

    def heard(self):
        samples = np.fromfile(self._file, "<i2", self.waiting(), offset=self._start)
        self._start += 2 * len(samples)
        return samples
