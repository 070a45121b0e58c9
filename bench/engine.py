"""The native engine beside espeak-ng and Flite's slt voice, on Linux.

    python -m bench.engine BUILD VOICE [hello] [text] [cancel] [book] [size]

BUILD is a finished build folder. Times are CPU seconds of whole processes, and the programs take turns.
"""

import ctypes
import os
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
import wave
from pathlib import Path
from statistics import median

from bench.speed._timing import CORPUS

BOOK_WORDS = 100_000
MOST_FOR_HELLO, MOST_FOR_TEXT = 1.2, 2.5  # times espeak-ng's CPU


def prompts() -> list[str]:
    return [line.split("\t")[1] for line in (CORPUS / "prompts.tsv").read_text().splitlines()]


def cpu_seconds(*command: str | Path) -> float:
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    assert status == 0, command
    return usage.ru_utime + usage.ru_stime


def beside_peers(build: Path, voice: Path, text: str, turns: int) -> list[tuple[float, float]]:
    """The median CPU seconds, and the seconds of speech: ours, espeak-ng's and Flite's."""
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "text.txt")).write_text(text)
        outputs = [Path(folder, f"{name}.wav") for name in ("ours", "espeak", "flite")]
        commands = [
            [build / "spssx-say", "-v", voice, "-f", source, "-o", outputs[0]],
            ["espeak-ng", "-v", "en-us", "-f", source, "-w", outputs[1]],
            ["flite", "-voice", "slt", "-f", source, "-o", outputs[2]],
        ]
        times = [[cpu_seconds(*command) for command in commands] for _ in range(turns)]
        sounds = [wave.open(str(output)) for output in outputs]  # noqa: SIM115
        lengths = [sound.getnframes() / sound.getframerate() for sound in sounds]
    return list(zip(map(median, zip(*times, strict=True)), lengths, strict=True))


def against(ratio: float, most: float) -> str:
    return f"{ratio:.2f} times espeak-ng's CPU, {'within' if ratio <= most else 'OVER'} its target of {most}"


def hello(build: Path, voice: Path) -> str:
    (ours, _), (espeak, _), (flite, _) = beside_peers(build, voice, "Hello", 101)
    times = f"{1e3 * ours:.1f} ms against espeak-ng's {1e3 * espeak:.1f} and Flite's {1e3 * flite:.1f}"
    return f"{times}: {against(ours / espeak, MOST_FOR_HELLO)}"


def text(build: Path, voice: Path) -> str:
    found = beside_peers(build, voice, "\n".join(prompts()[:300]), 3)
    (ours, _), (espeak, _), (flite, _) = found
    paces = ", ".join(f"{length / seconds:.0f}" for seconds, length in found)
    times = f"300 sentences in {ours:.2f} s against espeak-ng's {espeak:.2f} and Flite's {flite:.2f}"
    return f"{times}, or {paces} times real time: {against(ours / espeak, MOST_FOR_TEXT)}"


def cancel(build: Path, voice: Path) -> str:
    library, opened = ctypes.CDLL(str(build.resolve() / "libspssx.so")), ctypes.c_void_p()
    assert library.spssx_voice_open(bytes(voice), ctypes.byref(opened)) == 0
    story, rng, late, waits = " ".join(prompts()).encode(), random.Random(0), [], []

    def read(speech: ctypes.c_void_p, arrivals: list[float]) -> None:
        block = (ctypes.c_size_t * 8)()
        while library.spssx_speech_read(speech, block) == 0:
            arrivals.append(time.perf_counter())

    for _ in range(100):
        speech, arrivals = ctypes.c_void_p(), []
        assert library.spssx_speech_open(opened, ctypes.byref(speech)) == 0
        assert library.spssx_speech_write(speech, story, ctypes.c_size_t(len(story))) == 0
        (reader := threading.Thread(target=read, args=(speech, arrivals))).start()
        time.sleep(rng.uniform(0.01, 0.04))
        assert reader.is_alive()
        library.spssx_speech_cancel(speech)
        cancelled = time.perf_counter()
        reader.join()
        waits.append(time.perf_counter() - cancelled)
        late.append(sum(arrival > cancelled for arrival in arrivals))
        library.spssx_speech_close(speech)
    return f"at most {max(late)} block after each of 100; the reader returns in {1e3 * median(waits):.1f} ms"


def book(build: Path, voice: Path) -> str:
    """The corpus's sentences, shuffled again and again."""
    sentences, rng, lines, peaks = prompts(), random.Random(0), [], []
    while sum(len(line.split()) for line in lines) < BOOK_WORDS:
        lines += rng.sample(sentences, 100)
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "book.txt")).write_text("\n".join(lines))
        command = [build / "spssx-say", "-v", voice, "-f", source]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            while len(process.stdout.read(1 << 22)) == 1 << 22:
                peaks += re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    assert process.returncode == 0
    marks = [int(peaks[(len(peaks) - 1) * share // 100]) * 1024 / 1e6 for share in (10, 50, 100)]
    return "peak {:.1f} MB after a tenth, {:.1f} MB after half, {:.1f} MB at the end".format(*marks)


def size(build: Path, _: Path) -> str:
    with tempfile.NamedTemporaryFile() as stripped:
        subprocess.run(["strip", "-o", stripped.name, build / "libspssx.so"], check=True)
        return f"{os.path.getsize(stripped.name) / 1e6:.2f} MB stripped"


if __name__ == "__main__":
    for work in hello, text, cancel, book, size:
        if work.__name__ in sys.argv[3:] or not sys.argv[3:]:
            print(f"{work.__name__}: {work(Path(sys.argv[1]), Path(sys.argv[2]))}", flush=True)
