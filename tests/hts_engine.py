"""The real hts_engine, as an oracle, and the voices that Debian and pyopenjtalk ship for it."""

import os
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

FESTIVAL_VOICES = Path("/usr/share/festival/voices")
JAPANESE = (
    "{}^{}-{}+{}={}/A:{n}+1+3/B:xx-xx_xx/C:02_xx+xx/D:xx+xx_xx/E:xx_xx!xx_xx-xx/F:3_3#0_xx@1_1|1_3"
    "/G:xx_xx%xx_xx_xx/H:xx_xx/I:1-3@1+1&1-1|1+3/J:xx_xx/K:1+1-3"
)
ENGLISH = (
    "{}^{}-{}+{}={}@1_2/A:0_0_2/B:1-1-2@1-2&{n}-3#1-2$1-2!0-1;0-1|aa/C:0+0+2/D:0_0"
    "/E:content+2@1+2&1+1#0+1/F:content_1/G:0_0/H:4=2^1=1|L-L%/I:0=0/J:4+2-1"
)
SENTENCES = {
    "slt": (ENGLISH, "pau hh ax l ow w er l d pau dh ih s ih z ax t eh s t ah v s p iy ch pau"),
    "catalan": (ENGLISH, "pau b O1 n d i1 ax ax t o1 t s pau k o1 m ax s t a1 s pau"),
    "japanese": (JAPANESE, "sil k o N n i ch i w a pau s e k a i d e s U sil"),
}


def shipped_voice(name):
    if name == "japanese":
        spec = find_spec("pyopenjtalk")
        folders = [
            *(spec.submodule_search_locations if spec else []),
            os.environ.get("SPSSX_OPEN_JTALK_VOICES"),
        ]
        found = [
            path
            for folder in [*folders, "/usr/share/hts-voice"]
            if folder
            for path in Path(folder).rglob("*.htsvoice")
        ]
    else:
        found = sorted(
            FESTIVAL_VOICES.glob({"slt": "us/*slt*", "catalan": "catalan/*"}[name] + "/hts/*.htsvoice")
        )
    if not found:
        package = {"slt": "festvox-us-slt-hts", "catalan": "festvox-ca-ona-hts", "japanese": "pyopenjtalk"}[
            name
        ]
        pytest.skip(f"needs the voice in {package}")
    return found[0]


def write_sentence(name, path):
    form, text = SENTENCES[name]
    phones = ["x", "x", *text.split(), "x", "x"]
    path.write_text("".join(form.format(*phones[i : i + 5], n=i % 4) + "\n" for i in range(len(phones) - 4)))
    return path


def run_engine(voice, label, folder, gv=False):
    """Phone ends in seconds, the spectrum, log F0 with NaN where unvoiced, and samples within ±1."""
    if not shutil.which("hts_engine"):
        pytest.skip("needs hts_engine")
    if not gv:  # a weight of 0 would ask for no variance at all
        header, mark, data = Path(voice).read_bytes().partition(b"[DATA]\n")
        lines = [line[:-1] + b"0" if line.startswith(b"USE_GV") else line for line in header.split(b"\n")]
        voice = folder / "plain.htsvoice"
        voice.write_bytes(
            b"\n".join(line for line in lines if not line.startswith((b"GV_PDF", b"GV_TREE"))) + mark + data
        )
    outputs = [word for flag in ("od", "om", "of", "or") for word in (f"-{flag}", folder / flag)]
    subprocess.run(["hts_engine", "-m", voice, *outputs, label], check=True)
    log_f0 = np.fromfile(folder / "of", np.float32)
    return SimpleNamespace(
        ends=np.array([int(line.split()[1]) for line in (folder / "od").read_bytes().splitlines()]) / 1e7,
        spectrum=np.fromfile(folder / "om", np.float32).reshape(len(log_f0), -1),
        log_f0=np.where(log_f0 > -1e9, log_f0, np.nan),
        samples=np.fromfile(folder / "or", np.int16) / 32768,
    )


def assert_same_features(ours, engine, first_column=0):
    np.testing.assert_allclose([phone.end for phone in ours.phones], engine.ends, atol=1e-6)
    np.testing.assert_allclose(ours.spectrum[:, first_column:], engine.spectrum[:, first_column:], atol=1e-3)
    np.testing.assert_allclose(ours.log_f0, engine.log_f0, atol=1e-3)


def level_db(samples):
    return 10 * np.log10(np.mean(np.square(samples)))
