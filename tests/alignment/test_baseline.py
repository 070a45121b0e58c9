import shutil

import numpy as np
import pytest
from toy import contexts_of

import spssx
from spssx._workers import Workers
from spssx.alignment._aligner import Aligner, gaussians_of
from spssx.alignment._monophones import train_monophones
from spssx.alignment._tied_states import TiedStates
from spssx.voice._label_file import read_label
from spssx.voice._model import STATES, StateGaussians

QUICK = {"alignment": {"clusterings": 1, "iterations": 1}}


@pytest.fixture
def aligner(toy_data):
    return Aligner(toy_data.frames, toy_data.phone_offsets, Workers(1))


@pytest.fixture
def corpus(toy_corpus, tmp_path):
    return shutil.copytree(toy_corpus, tmp_path / "corpus")


def labels_in(folder):
    return [read_label(path) for path in sorted(folder.glob("*.lab"))]


def assert_rises(likelihoods):
    assert np.isfinite(likelihoods).all()
    assert np.diff(likelihoods).min() > -1e-6 * abs(likelihoods[0])
    assert likelihoods[-1] > likelihoods[0] + 100


def test_the_likelihood_of_monophones_never_falls(aligner, toy_corpus, toy_data):
    labels, seconds = labels_in(toy_corpus / "labels"), toy_data.spec.frame_seconds
    models = (train_monophones(aligner, labels, seconds, iterations, 0.01) for iterations in range(6))
    assert_rises([aligner.posteriors(each)[1].sum() for each in models])


def test_the_likelihood_of_tied_states_never_falls(aligner, toy_data):
    rng, models = np.random.default_rng(0), toy_data.baseline
    blurred = {
        s: StateGaussians(m.mean * rng.uniform(0.9, 1, m.mean.shape), 3 * m.variance)
        for s, m in models.items()
    }
    tied, likelihoods = (
        TiedStates({s: m.leaves_of(toy_data.contexts) for s, m in models.items()}, blurred),
        [],
    )
    for _ in range(8):
        tied, before = tied.improved(aligner, 0.01)
        likelihoods.append(before.sum())
    assert_rises(likelihoods)


def test_every_frame_is_accounted_for_on_the_best_path_and_over_all(aligner, toy_data):
    gaussians, firsts = gaussians_of(toy_data.baseline, toy_data.contexts), toy_data.phone_offsets[:-1]
    (durations, best), (moments, every) = aligner.best_path(gaussians), aligner.posteriors(gaussians)
    assert durations.min() >= 1 and (best < every).all()
    for frames in (durations, moments["spectrum"].count[..., 0], moments["duration"].mean[:, 0]):
        np.testing.assert_allclose(np.add.reduceat(frames.sum(axis=1), firsts), toy_data.frames.lengths, 1e-4)


def untimed(start, end, context):
    return [context]


def by_state(start, end, context):
    edges = np.linspace(int(start), int(end), STATES + 1).astype(int)
    return [f"{edges[state]} {edges[state + 1]} {context}[{state + 2}]" for state in range(STATES)]


@pytest.mark.parametrize("rewrite", [lambda *line: [" ".join(line)], untimed, by_state])
def test_boundaries_are_found_from_any_kind_of_label(rewrite, corpus, toy_corpus, toy_work, tmp_path):
    for path in (corpus / "labels").iterdir():
        path.write_text(
            "\n".join(new for line in path.read_text().splitlines() for new in rewrite(*line.split()))
        )
    assert len(spssx.align(corpus, tmp_path / "out", work=toy_work)) == 24
    found, true = labels_in(tmp_path / "out"), labels_in(toy_corpus / "labels")
    assert [label.contexts for label in found] == [label.contexts for label in true]
    errors = np.concatenate([abs(a.times - b.times)[1:, 0] for a, b in zip(found, true, strict=True)])
    assert np.median(errors) < 0.015 and np.mean(errors < 0.03) > 0.95


def test_a_phone_heard_once_or_never_is_spoken(corpus, toy_work):
    path = corpus / "labels" / "toy00.lab"
    lines = path.read_text().splitlines()
    head, _, tail = lines[2].partition("-")
    path.write_text("\n".join([*lines[:2], f"{head}-once{tail[1:]}", *lines[3:]]))
    voice = spssx.train(corpus, model="hsmm", config=QUICK, work=toy_work)
    assert voice._parts.record["sentences"] == 24
    for phone in ("once", "never"):
        speech = voice.speak_labels(contexts_of(["pau", "m", phone, "s", "a", "pau"], [0] * 6))
        assert 0.5 < len(speech.samples) / speech.rate < 1.5
        assert 0.02 < np.abs(speech.samples).max() <= 1


def test_the_voice_does_not_depend_on_the_number_of_jobs(
    toy_corpus, toy_data, toy_work, tmp_path, monkeypatch
):
    monkeypatch.setattr("spssx.corpus._frames.BATCH_FRAMES", 500)
    for jobs in (1, 3):
        shutil.copytree(toy_work / "features", tmp_path / str(jobs) / "features")
        voice = spssx.train(toy_corpus, model="hsmm", config=QUICK, work=tmp_path / str(jobs), jobs=jobs)
        voice.save(tmp_path / f"{jobs}.spssx")
    assert (tmp_path / "1.spssx").read_bytes() == (tmp_path / "3.spssx").read_bytes()
