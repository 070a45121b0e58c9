"""A second speaker for the toy corpus: other sentences, played faster, so pitch and formants rise too."""

import soundfile
import soxr
from toy import write_corpus

FASTER = 1.25
HEARD, UNHEARD = [f"other{i}" for i in range(5)], [f"other{i}" for i in range(5, 10)]


def write_stranger(folder, rate=16000):
    """The labels have no times."""
    write_corpus(folder, count=10, seed=1)
    for name, audio in zip(HEARD + UNHEARD, sorted((folder / "wav").iterdir()), strict=True):
        samples, own = soundfile.read(audio)
        soundfile.write(audio.with_stem(name), soxr.resample(samples, own * FASTER, rate), rate)
        label = folder / "labels" / f"{audio.stem}.lab"
        label.with_stem(name).write_text("\n".join(label.read_text().split()[2::3]))
        audio.unlink()
        label.unlink()
    return folder
