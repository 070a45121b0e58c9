"""A work folder keeps analyses and alignments under version numbers, which must rise when the results change.

Each version's results on a made-up corpus lie in cached/. A new version's are written by its first run.
"""

from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr
from toy import write_corpus

from spssx._workers import Workers
from spssx.alignment._alignment import ALIGNMENT_VERSION, align_corpus, labels_of
from spssx.alignment._mismatches import MATCH_VERSION
from spssx.audio._spec import ANALYSIS_VERSION
from spssx.corpus._survey import SURVEY_VERSION
from spssx.training._config import resolve_config
from spssx.training._prepare import Source, screen

VERSIONS = {
    "SURVEY_VERSION": (ANALYSIS_VERSION, SURVEY_VERSION),
    "ANALYSIS_VERSION": (ANALYSIS_VERSION,),
    "MATCH_VERSION": (ANALYSIS_VERSION, ALIGNMENT_VERSION, MATCH_VERSION),
    "ALIGNMENT_VERSION": (ANALYSIS_VERSION, ALIGNMENT_VERSION, MATCH_VERSION),
}


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """From text. One recording is noisy, one has another rate, and one a long silence."""
    folder = write_corpus(tmp_path_factory.mktemp("versions") / "corpus", count=12)
    noise = np.random.default_rng(0).standard_normal
    changes = [
        lambda x: (x + 0.004 * noise(len(x)), 16000),
        lambda x: (soxr.resample(x, 16000, 22050), 22050),
        lambda x: (np.r_[2e-4 * noise(20000), x], 16000),
    ]
    for path, change in zip(sorted(folder.glob("wav/*.wav")), changes, strict=False):
        soundfile.write(path, *change(soundfile.read(path)[0]))
    for label in folder.glob("labels/*.lab"):
        letters = "".join(line.split("-")[1][0] for line in label.read_text().splitlines()[1:-1])
        (folder / "wav" / f"{label.stem}.txt").write_text(f"{letters[:4]} {letters[4:]}.")
    return folder


@pytest.fixture(scope="module")
def results(corpus):
    config, workers = resolve_config(), Workers(1)
    with screen(Source(corpus, language="letters", from_text=True), config, None, workers) as screened:
        analysed = screened.analysed
        assert analysed.surveys[0].noisy and analysed.surveys[2].trimmed and len(analysed.frames) == 12
        _, data, _ = align_corpus(analysed, None, config.alignment, screened.stages, workers)
        ends = np.concatenate([label.times[:, 1] for label in labels_of(analysed)])
        means = [model.mean.ravel() for model in data.baseline.values()]
        return {
            "SURVEY_VERSION": [list(vars(each).values())[1:] for each in analysed.surveys],
            "ANALYSIS_VERSION": analysed.frames.read(slice(0, 4)).values[::7],
            "MATCH_VERSION": np.r_[ends, sorted(screened.misfits.values())],
            "ALIGNMENT_VERSION": np.concatenate([data.durations.ravel(), *means]),
        }


@pytest.mark.parametrize("name", VERSIONS)
def test_results_change_only_with_their_version(name, results):
    found = np.array(results[name], np.float32)
    kind, numbers = name.removesuffix("_VERSION").lower(), "-".join(map(str, VERSIONS[name]))
    if not (path := Path(__file__).with_name("cached") / f"{kind}-{numbers}.npy").exists():
        np.save(path, found)
        pytest.fail(f"Wrote {path.name} for the new version; commit it, and delete the old one.")
    remedy = f"The results have changed, so raise {name}."
    np.testing.assert_allclose(found, np.load(path), rtol=1e-3, atol=1e-3, err_msg=remedy)
