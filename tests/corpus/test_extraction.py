import subprocess
import sys

import numpy as np
import pytest
import soundfile
import soxr
from toy import write_corpus

from spssx import InputError
from spssx._workers import Workers
from spssx.audio._analysis import analyse
from spssx.audio._spec import AnalysisOptions
from spssx.corpus import _extract
from spssx.corpus._read import read_corpus
from spssx.voice._spec import FeatureSpec

SPEC = FeatureSpec(level_db=-23.0)


@pytest.fixture
def folder(tmp_path):
    return write_corpus(tmp_path / "corpus", count=3)


@pytest.fixture
def analyses(monkeypatch):
    """The names that were analysed, not taken from the cache."""
    names, real = [], _extract._analyse
    monkeypatch.setattr(_extract, "_analyse", lambda task: names.append(task.utterance.name) or real(task))
    return names


def opened(folder, analysis=SPEC, jobs=1, work="work"):
    return _extract.extract_features(read_corpus(folder), analysis, folder.parent / work, Workers(jobs))


def extract(folder, *options, **named):
    with opened(folder, *options, **named) as analysed:
        frames = analysed.frames.read()
        return analysed, np.split(frames.values, frames.offsets[1:-1])


def rewrite(path, change, rate=16000):
    soundfile.write(path, change(soundfile.read(path)[0]), rate)


def test_features_are_the_recordings_own_whatever_the_jobs(folder):
    serial, _ = extract(folder, AnalysisOptions())
    parallel, features = extract(folder, AnalysisOptions(), jobs=2, work="other")
    assert serial.digest == parallel.digest
    for utterance, rows in zip(parallel.corpus.utterances, features, strict=True):
        np.testing.assert_array_equal(rows, analyse(soundfile.read(utterance.audio)[0], serial.spec).packed())


def test_only_a_changed_recording_or_option_is_analysed_again(folder, analyses):
    first, before = extract(folder)
    assert extract(folder)[0].digest == first.digest and len(analyses) == 3
    rewrite(folder / "wav/toy00.wav", lambda samples: samples[::-1])
    second, after = extract(folder)
    assert analyses[3:] == ["toy00"] and second.digest != first.digest
    np.testing.assert_array_equal(before[2], after[2])
    extract(folder, FeatureSpec(alpha=0.4))
    assert len(analyses) == 7


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-4], lambda data: data[:9] + b"??" + data[11:], lambda _: b""]
)
def test_a_damaged_entry_is_made_again(folder, damage, caplog):
    _, before = extract(folder, AnalysisOptions())
    for entry in (folder.parent / "work/features").iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    np.testing.assert_equal(extract(folder, AnalysisOptions())[1], before)
    assert "damaged" in caplog.text


def test_scratch_is_cleared_after_a_kill_but_not_under_a_living_run(folder):
    work = folder.parent / "work"
    killed = (
        "from spssx.corpus._scratch import *; import os\nwith scratch_folder(Path(sys.argv[1])): os._exit(9)"
    )
    with opened(folder) as living:
        subprocess.run([sys.executable, "-c", killed, work], check=False)
        assert len(list(work.glob("scratch/run-*"))) == 2
        _, features = extract(folder)
        assert len(list(work.glob("scratch/run-*"))) == 1
        np.testing.assert_array_equal(living.frames.read().values, np.concatenate(features))
    assert not list(work.glob("scratch/run-*"))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda samples: 0 * samples, "silent"),
        (lambda samples: samples * np.random.default_rng(0).choice([-1, 1], len(samples)), "whisper"),
        (lambda samples: np.resize(samples, 600 * 16000), "lasts over 120 s"),
        (lambda samples: samples[:100], "lasts only"),
        (None, "cannot be read as audio"),
    ],
)
def test_an_unusable_recording_is_named_and_left_out(folder, change, reason, caplog):
    path = folder / "wav/toy01.wav"
    rewrite(path, change) if change else path.write_text("not audio")
    analysed, features = extract(folder)
    (skipped,) = analysed.corpus.skipped
    assert skipped.name == "toy01" and reason in skipped.reason and reason in caplog.text
    assert len(features) == len(analysed.surveys) == 2


def test_a_corpus_with_no_usable_recording_is_refused(folder):
    for path in (folder / "wav").iterdir():
        path.write_bytes(b"")
    with pytest.raises(InputError, match="no utterance can be used.*toy00"):
        extract(folder)


def test_another_rate_level_and_channel_count_give_the_same_features(folder):
    _, before = extract(folder)
    louder = lambda samples: np.outer(soxr.resample(samples, 16000, 44100), [2, 2])  # noqa: E731
    rewrite(folder / "wav/toy00.wav", louder, 44100)
    assert extract(folder, AnalysisOptions())[0].spec.rate == 16000
    difference = extract(folder)[1][0][: len(before[0]), :5] - before[0][:, :5]
    assert np.abs(difference).mean() < 0.1


def test_long_silences_are_trimmed_and_times_are_restored(folder):
    room = 2e-4 * np.random.default_rng(0).standard_normal(5 * 16000)
    rewrite(folder / "wav/toy00.wav", lambda samples: np.concatenate([room, samples, room]))
    path = folder / "labels/toy00.lab"
    lines = [line.split() for line in path.read_text().splitlines()]
    ticks = [0, *(int(end) + 5 * 10**7 for _, end, _ in lines)]
    ticks[-1] += 5 * 10**7
    path.write_text("".join(f"{ticks[i]} {ticks[i + 1]} {line[2]}\n" for i, line in enumerate(lines)))
    analysed, features = extract(folder)
    assert [found.trimmed for found in analysed.surveys] == [True, False, False]
    label = analysed.corpus.utterances[0].label
    np.testing.assert_allclose(np.diff(label.times[[0, -1]]), 0.3, atol=0.04)
    assert label.times[-1, 1] == pytest.approx(len(features[0]) * 0.005, abs=0.006)
    restored = analysed.in_recording_time(0, label).times
    np.testing.assert_allclose(restored.ravel(), np.repeat(ticks, 2)[1:-1] / 1e7, atol=1e-6)
