"""Voices saved by earlier versions open, and speak as they did."""

import numpy as np
import pytest
from fixture_voices import FOLDER, speech_of

import spssx
from spssx.fitting._registry import MODELS, WRAPPERS

PATHS = sorted(FOLDER.rglob("*.spssx"))  # version2/ holds the same voices in that format


def test_every_model_has_one():
    assert {*MODELS, *WRAPPERS} <= {path.stem for path in PATHS}


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.relative_to(FOLDER).as_posix())
def test_an_old_voice_speaks_the_same(path, both_paths):
    spoken = speech_of(spssx.Voice.load(path))
    with np.load(FOLDER / f"{path.stem}.npz") as recorded:
        for name in ("ends", "spectrum", "log_f0", "aperiodicity"):
            np.testing.assert_allclose(spoken[name], recorded[name], atol=1e-3, err_msg=name)
        error = np.linalg.norm(spoken["samples"] - recorded["samples"]) / np.linalg.norm(recorded["samples"])
    assert error < 0.01  # 40 dB under the speech leaves room for another processor's rounding
