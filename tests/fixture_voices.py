"""Makes the voices in fixtures/, and a record of how each speaks: python tests/fixture_voices.py.

They stand for users' files, so it makes only those that are missing. All are trained on the toy corpus.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from spoken_toy import write_spoken_corpus
from toy import contexts_of, write_corpus
from toy_stranger import HEARD, write_stranger

import spssx
from spssx.fitting._registry import MODELS

FOLDER = Path(__file__).with_name("fixtures")
LABEL = contexts_of(["pau", "s", "a", "m", "i", "pau"], [0, 1, 1, 0, 0, 0])
TEXT = "Sami."


def speech_of(voice):
    """What is compared: the phones' ends, the features and the sound."""
    frames = voice.trajectories(TEXT) if voice.info()["language"] else voice.trajectories(labels=LABEL)
    features = {name: getattr(frames, name) for name in ("spectrum", "log_f0", "aperiodicity")}
    ends = np.array([phone.end for phone in frames.phones])
    return {"ends": ends, **features, "samples": voice.vocode(frames).samples}


def makers(folder):
    toy, stranger = write_corpus(folder / "toy", count=12), write_stranger(folder / "stranger")
    write_spoken_corpus(folder / "spoken", count=12)

    def train(model, corpus=toy, language=None, analysis=(), **tables):
        config = {"analysis": {"rate": 8000, "order": 8, **dict(analysis)}, **tables}
        return spssx.train(corpus, model=model, language=language, config=config, work=folder / "work")

    overlapping = {"regions": "overlapping"}
    with_networks = {"model": "forest", "trees": 2, "network_share": 0.5}
    members = [{"model": "hsmm"}, {"model": "forest", "trees": 2, "weight": 2}]
    return {name: partial(train, name) for name in MODELS} | {
        "network": partial(train, "network", folder / "spoken", "letters"),
        "blend": partial(train, "hsmm", spectrum={"model": "blend", "members": members}),
        "overlapping": partial(train, "frame-gcrf", spectrum=overlapping),
        "mgc-lsp": partial(train, "hsmm", analysis={"spectrum": "mgc-lsp"}, synthesis={"vocoder": "filter"}),
        "text": partial(train, "default", folder / "spoken", "letters"),
        "networks": lambda: train("hsmm", write_corpus(folder / "long", count=270), pitch=with_networks),
        "refined": partial(train, "hsmm", synthesis={"refine": True, "reflections": 0.25}),
        "adapted": lambda: spssx.adapt(train("hsmm"), stranger, ids=HEARD),
        "mixed": lambda: spssx.mix([train("hsmm"), train("soft-tree", stranger)], weights=[2, 1]),
    }


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, make in makers(Path(folder)).items():
            if not (path := FOLDER / f"{name}.spssx").exists():
                make().save(path)
                speech = speech_of(spssx.Voice.load(path))
                np.savez_compressed(path.with_suffix(".npz"), **{k: np.float32(v) for k, v in speech.items()})
                print("Made", path.name)


if __name__ == "__main__":
    main()
