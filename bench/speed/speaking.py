"""Speaking, beside hts_engine. The default voice is the built-in one, or the file in $SPSSX_VOICE."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import spssx
from bench.speed._timing import CORPUS, Row, best_seconds, corpus_names

DEBIAN_SLT = Path("/usr/share/festival/voices/us/cmu_us_slt_arctic_hts/hts/cmu_us_slt_arctic_hts.htsvoice")
SENTENCES = 10


def measure() -> list[Row]:
    path = os.environ.get("SPSSX_VOICE")
    voice = spssx.Voice.load(path)
    names = corpus_names("dev.list")[:SENTENCES]
    labels = [CORPUS / "labels" / f"{name}.lab" for name in names]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        work = "Labels to samples, Debian's slt, global variance on"
        rows = [beside_engine(work, spssx.Voice.load(DEBIAN_SLT), DEBIAN_SLT, labels, folder, 3)]
        if voice.info()["language"]:
            prompts = dict(line.split("\t") for line in (CORPUS / "prompts.tsv").read_text().splitlines())
            labels = [folder / f"{name}.lab" for name in names]
            for name, label in zip(names, labels, strict=True):
                voice.speak(prompts[name]).save_labels(label)
        # Distilling is slow, so an export that lies beside the voice is used if there is one.
        export = Path(path or folder / "built-in").with_suffix(".htsvoice")
        if not export.exists():
            spssx.export(voice, export := folder / export.name)
        rows.append(beside_engine("Labels to samples, default voice", voice, export, labels, folder, 2))
    return rows


def beside_engine(
    work: str, voice: spssx.Voice, file: Path, labels: list[Path], folder: Path, target: float
) -> Row:
    """Neither side pays for loading: the engine's time on one pause is taken off each of its runs."""

    def engine(label: Path) -> np.ndarray:
        subprocess.run(["hts_engine", "-m", file, "-or", folder / "engine.raw", label], check=True)
        return np.fromfile(folder / "engine.raw", np.int16) / 32768

    for label in labels[:3]:
        ours, theirs = voice.speak_labels(label).samples, engine(label)
        lengths, level = len(ours) / len(theirs), 20 * np.log10(ours.std() / theirs.std())
        if abs(lengths - 1) > (0 if file == DEBIAN_SLT else 0.05) or abs(level) > 3:
            raise SystemExit(f"{label.name}: ours is {lengths:.3f} times as long, and {level:.1f} dB louder")
    (pause := folder / "pause.lab").write_text(labels[0].read_text().splitlines()[0] + "\n")
    loading = best_seconds(lambda: engine(pause))
    engine_seconds = sum(best_seconds(lambda label=label: engine(label), 2) - loading for label in labels)
    our_seconds = sum(best_seconds(lambda label=label: voice.speak_labels(label), 2) for label in labels)
    return Row(work, our_seconds, "hts_engine", engine_seconds, target)
