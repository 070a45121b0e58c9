import re
import shutil

import numpy as np
import pytest
from scipy import sparse
from toy_stranger import FASTER, HEARD, UNHEARD, write_stranger

import spssx
from spssx.adaptation._regression import Block, posterior_mean
from spssx.voice._label_file import read_label


@pytest.fixture(scope="module")
def stranger(tmp_path_factory):
    return write_stranger(tmp_path_factory.mktemp("stranger") / "corpus")


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return {"work": tmp_path_factory.mktemp("work"), "jobs": 1}


@pytest.fixture(scope="module")
def adapted(toy_voice, stranger, shared):
    return spssx.adapt(toy_voice, stranger, ids=HEARD, **shared)


def spoken(voice, corpus):
    return voice.trajectories(labels=corpus / "labels" / f"{UNHEARD[0]}.lab")


def test_regression_equals_the_dense_ridge_solution():
    rng = np.random.default_rng(0)
    x, y, weights = rng.normal(size=(30, 5)), rng.normal(size=(30, 2)), rng.random(30)
    blocks = [Block(sparse.csr_array(x[:, :2]), 3.0, False), Block(sparse.csr_array(x[:, 2:]), 0.5, False)]
    root = np.sqrt(weights)[:, None]
    stacked = (
        np.vstack([x * root, np.diag(np.sqrt([3, 3, 0.5, 0.5, 0.5]))]),
        np.vstack([y * root, np.zeros((5, 2))]),
    )
    found = np.vstack(posterior_mean(blocks, y, weights, np.arange(30) % 3))
    np.testing.assert_allclose(found, np.linalg.lstsq(*stacked)[0])


def test_cross_validation_keeps_signal_and_shrinks_noise():
    rng = np.random.default_rng(1)
    signal, noise = rng.normal(size=(100, 1)), rng.normal(size=(100, 30))
    blocks = [Block(sparse.csr_array(columns), 100.0) for columns in (signal, noise)]
    kept, shrunk = posterior_mean(
        blocks, 3 * signal + rng.normal(size=(100, 1)), np.ones(100), np.arange(100) % 5
    )
    assert kept.item() == pytest.approx(3, abs=0.4) and np.abs(shrunk).max() < 0.1


def test_pitch_pace_and_spectrum_become_the_new_speakers(toy_voice, adapted, stranger, shared):
    before, after = spoken(toy_voice, stranger), spoken(adapted, stranger)
    assert np.exp(np.nanmedian(after.log_f0) - np.nanmedian(before.log_f0)) == pytest.approx(FASTER, rel=0.05)
    old, new = (spssx.evaluate(voice, stranger, ids=UNHEARD, **shared) for voice in (toy_voice, adapted))
    assert new["mcd_db"] < 0.7 * old["mcd_db"] and new["duration_ms"] < 0.7 * old["duration_ms"]
    own = spssx.train(stranger, ids=HEARD, model="hsmm", **shared)
    was, now, target = (np.log(v._parts.global_variance["spectrum"].mean) for v in (toy_voice, adapted, own))
    assert np.abs(now - target).mean() < 0.5 * np.abs(was - target).mean()


@pytest.mark.parametrize(
    "model", ["default", "soft-tree", "frame-gcrf", "state-gcrf", "rich-context", "polynomial"]
)
def test_every_model_adapts_and_survives_saving(train_toy, stranger, shared, tmp_path, model):
    voice = train_toy(model=model)
    adapted = spssx.adapt(voice, stranger, ids=HEARD, **shared)
    old, new = (spssx.evaluate(each, stranger, ids=UNHEARD, **shared) for each in (voice, adapted))
    assert new["mcd_db"] < 0.8 * old["mcd_db"] and new["f0_cents"] < 0.6 * old["f0_cents"]
    adapted.save(tmp_path / "a.spssx")
    loaded = spssx.Voice.load(tmp_path / "a.spssx")
    np.testing.assert_array_equal(spoken(loaded, stranger).spectrum, spoken(adapted, stranger).spectrum)


def test_an_adapted_voice_adapts_back_and_exports(toy_voice, adapted, toy_corpus, stranger, shared, tmp_path):
    back = spssx.adapt(adapted, toy_corpus, limit=4, **shared)
    spssx.export(back, tmp_path / "back.htsvoice")
    pitches = [
        np.nanmedian(spoken(v, stranger).log_f0)
        for v in (spssx.Voice.load(tmp_path / "back.htsvoice"), toy_voice)
    ]
    assert pitches[0] == pytest.approx(pitches[1], abs=0.05)
    assert back.info()["adapted_from"]["sentences"] == len(HEARD)


@pytest.mark.parametrize(("rate", "expected"), [(8000, 8000), (22050, 16000)])
def test_the_result_has_the_lower_rate(toy_voice, shared, tmp_path, rate, expected):
    corpus = write_stranger(tmp_path / "corpus", rate)
    adapted = spssx.adapt(toy_voice, corpus, ids=HEARD, **shared)
    old, new = (spssx.evaluate(each, corpus, ids=UNHEARD, **shared) for each in (toy_voice, adapted))
    assert adapted.speak_labels(corpus / "labels" / "other9.lab").rate == expected
    assert new["mcd_db"] < 0.7 * old["mcd_db"]


def test_the_command_takes_one_sentence_and_gives_the_same_file_whatever_the_jobs(
    toy_voice, stranger, tmp_path, command
):
    toy_voice.save(tmp_path / "toy.spssx")
    for jobs in 1, 2:
        words = (
            "adapt",
            tmp_path / "toy.spssx",
            stranger,
            "--limit",
            1,
            "--jobs",
            jobs,
            "-o",
            tmp_path / str(jobs),
        )
        assert command(*words)[0] == 0
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def as_letters(corpus, folder):
    """The corpus with transcripts, one word a syllable, in place of its labels."""
    shutil.copytree(corpus / "wav", folder)
    for path in (corpus / "labels").iterdir():
        letters = "".join(read_label(path).phones[1:-1])
        (folder / f"{path.stem}.txt").write_text(" ".join(re.findall("..", letters)) + ".")
    return folder


def test_a_text_voice_adapts_from_transcripts_and_leaves_out_a_wrong_one(
    toy_corpus, stranger, shared, tmp_path
):
    voice = spssx.train(as_letters(toy_corpus, tmp_path / "toy"), language="letters", model="hsmm", **shared)
    corpus = as_letters(stranger, tmp_path / "stranger")
    (corpus / "other1.txt").write_text("im im us us ah.")
    adapted = spssx.adapt(voice, corpus, ids=HEARD, **shared)
    assert adapted.info()["skipped"] == ["other1"]
    old, new = (spssx.evaluate(each, corpus, ids=UNHEARD, **shared) for each in (voice, adapted))
    assert new["mcd_db"] < 0.7 * old["mcd_db"]
    assert [word.text for word in adapted.speak("ma si").words] == ["ma", "si"]


def test_an_htsvoice_is_refused(toy_voice, stranger, tmp_path):
    spssx.export(toy_voice, tmp_path / "toy.htsvoice")
    with pytest.raises(spssx.InputError, match="htsvoice cannot be adapted"):
        spssx.adapt(tmp_path / "toy.htsvoice", stranger)
