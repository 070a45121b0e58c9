"""The output module under Speech Dispatcher, beside the espeak-ng module, on Linux.

    python -m bench.speech_dispatcher [VOICE]

The server is the tests' own. Its sound goes to a pipe, which is emptied at once.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from tests.speech_dispatcher import Ear, Message, connect, make_home, running

from bench.first_block import TWENTY_WORDS

REQUESTS = {"a character": "b", "two words": "Save button", "20 words": TWENTY_WORDS}
TURNS, CANCELS = 15, 1000


def first_audio(client: Any, ear: Ear, text: str) -> float:
    """Seconds until the server plays anything."""
    ear.heard()
    start = time.perf_counter()
    client.char(text) if len(text) == 1 else client.speak(text)
    while not ear.waiting():
        assert time.perf_counter() < start + 60
        time.sleep(0.0002)
    seconds = time.perf_counter() - start
    client.cancel()
    Message(client, " ").until("end", "cancel")
    time.sleep(0.1)
    return seconds


def megabytes(pid: int | str) -> float:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) * 1024 / 1e6


def cancelling(client: Any, ear: Ear, server: int) -> None:
    children = Path(f"/proc/{server}/task/{server}/children").read_text().split()
    (module,) = (pid for pid in children if Path(f"/proc/{pid}/comm").read_text() == "sd_spssx\n")
    words, rng, begun = TWENTY_WORDS.split(), np.random.default_rng(0), 0
    for count in range(1, CANCELS + 1):
        client.cancel()
        message = Message(client, f"{' '.join(rng.permutation(words)[: rng.integers(1, 20)])} {count}")
        begun += "begin" in message.until("begin", "cancel")
        time.sleep(rng.uniform(0, 0.01))
        if count in (100, 500, CANCELS):
            print(f"{count} ({begun} begun): {megabytes(module):.1f} MB, server {megabytes(server):.1f} MB")
    client.cancel()
    message.until("cancel", "end")
    ear.heard()
    print("then:", *Message(client, "Still here.").until("end", "cancel"), f"and {len(ear.heard())} samples")


def main(voice: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = make_home(home := Path(folder))
        (voices := home / ".local/share/spssx/voices").mkdir(parents=True)
        if voice:
            shutil.copy(voice, voices)
            (voices / "default.txt").write_text(Path(voice).stem)
        register = [sys.executable, "-m", "spssx", "speechd", "register"]
        subprocess.run(
            register, env=environment | {"PYTHONPATH": ":".join(sys.path)}, check=True, capture_output=True
        )
        with running(environment) as server:
            clients, ear = (
                {name: connect(environment, name) for name in ("spssx", "espeak-ng")},
                server.ear,
            )
            for name, text in REQUESTS.items():
                turns = [
                    [first_audio(client, ear, text) for client in clients.values()] for _ in range(TURNS)
                ]
                ours, theirs = np.median(turns, axis=0)
                print(f"{name}: {1e3 * ours:.1f} ms against {1e3 * theirs:.1f} ms, {ours / theirs:.2f} times")
            cancelling(clients["spssx"], ear, server.pid)
            for client in clients.values():
                client.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
