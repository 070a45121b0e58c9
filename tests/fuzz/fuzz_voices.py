"""Fuzzes both voice parsers: python tests/fuzz/fuzz_voices.py [SMALL.spssx] [libFuzzer's flags].

A file is either refused with InputError, or speaks. Mutated bytes would only ever fail a zip's checksums, so
the members of a .spssx are mutated and zipped again. Run it
under AddressSanitizer as fuzz_context.py says.
"""

import logging
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))

with atheris.instrument_imports(include=["spssx"]):
    from small_htsvoice import LABEL, small_htsvoice
    from spssx.voice._hts import _imported, _read  # noqa: F401

    from spssx import InputError, Voice
    from spssx.voice._archive import _zip, unpack
    from spssx.voice._file import parse_voice

SEPARATOR = b"\n--member--\n"
LONGEST_SECONDS = 5  # a longer utterance is sound, but slow to try


def try_voice(data):
    if not data.startswith((b"[GLOBAL]", b"PK")):
        data = _zip(dict(zip(names, data.split(SEPARATOR), strict=False)), compress=False)
    try:
        voice = Voice(parse_voice(data, "fuzzed"))
        voice.info()
        frames = 4 * voice._parts.spec.frame_seconds * 1e7
        lines = [
            f"{round(i * frames)} {round((i + 1) * frames)} {context}" for i, context in enumerate(LABEL)
        ]
        if voice._parts.spec.frame_seconds * 24 < LONGEST_SECONDS:
            voice.speak_labels(lines, keep_timing=True)
    except InputError:
        pass


if __name__ == "__main__":
    logging.disable()
    warnings.simplefilter("error")
    names, seeds = [], [small_htsvoice(2), small_htsvoice(1, extra_streams=[("LPF", 3)])]
    if sys.argv[1:] and not sys.argv[1].startswith("-"):
        archive = Path(sys.argv.pop(1)).read_bytes()
        names, seeds = list(unpack(archive)), [archive, SEPARATOR.join(unpack(archive).values())]
    with tempfile.TemporaryDirectory() as folder:
        for number, seed in enumerate(seeds):
            Path(folder, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, folder], try_voice)
        atheris.Fuzz()
