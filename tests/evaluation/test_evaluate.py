import json
import shutil

import numpy as np
import pytest

import spssx
from spssx.voice._model import STREAMS

TRAIN, TEST = [f"toy{i:02}" for i in range(18)], [f"toy{i:02}" for i in range(18, 24)]


@pytest.fixture(scope="module")
def voice(train_toy):
    return train_toy(model="hsmm", ids=TRAIN)


@pytest.fixture(scope="module")
def evaluate(tmp_path_factory):
    work = tmp_path_factory.mktemp("work")
    return lambda *given, **options: spssx.evaluate(
        *given, **{"ids": TEST, "work": work, "jobs": 1} | options
    )


@pytest.fixture
def copied(toy_corpus, tmp_path):
    return shutil.copytree(toy_corpus, tmp_path / "corpus")


def test_more_training_scores_better(voice, train_toy, toy_corpus, evaluate):
    good, poor = evaluate(voice, toy_corpus), evaluate(train_toy(model="hsmm", limit=1), toy_corpus)
    assert all(good[key] < poor[key] for key in ("mcd_db", "f0_cents", "duration_ms"))
    assert good["log_likelihood"] > poor["log_likelihood"]
    assert good["log_likelihood"] == pytest.approx(
        sum(good[f"log_likelihood_{s}"] for s in STREAMS), abs=1e-3
    )
    assert list(good["by_sentence"]) == TEST and not good["warnings"]


def test_duration_error_is_that_of_the_spoken_phones(voice, toy_corpus, evaluate):
    path = toy_corpus / "labels" / "toy20.lab"
    recorded = np.diff(np.loadtxt(path, usecols=(0, 1))).ravel() / 1e4
    spoken = [1000 * (phone.end - phone.start) for phone in voice.trajectories(labels=path).phones]
    expected = np.sqrt(np.mean((spoken - recorded)[1:-1] ** 2))
    assert evaluate(voice, toy_corpus, ids=["toy20"])["duration_ms"] == pytest.approx(expected, abs=1e-3)


def test_sharpening_raises_the_variance_ratio_and_jobs_change_nothing(voice, toy_corpus, evaluate):
    plain = evaluate(voice, toy_corpus)
    assert evaluate(voice, toy_corpus, gv=True)["gv_ratio"] > plain["gv_ratio"]
    assert evaluate(voice, toy_corpus, jobs=3) == plain


def test_labels_without_times_score_much_the_same(voice, toy_corpus, copied, evaluate):
    for path in (copied / "labels").iterdir():
        path.write_text("\n".join(path.read_text().split()[2::3]))
    timed, untimed = evaluate(voice, toy_corpus), evaluate(voice, copied)
    assert untimed["mcd_db"] == pytest.approx(timed["mcd_db"], rel=0.1)
    assert untimed["log_likelihood"] == timed["log_likelihood"]


@pytest.mark.parametrize("factor", [0, 10])
def test_times_that_do_not_fit_are_replaced_with_a_warning(
    voice, toy_corpus, copied, evaluate, caplog, factor
):
    path = copied / "labels" / "toy20.lab"
    rows = map(str.split, path.read_text().splitlines())
    path.write_text("".join(f"{int(a) * factor} {int(b) * factor} {context}\n" for a, b, context in rows))
    sound, odd = (evaluate(voice, corpus, ids=["toy20"]) for corpus in (toy_corpus, copied))
    assert odd["mcd_db"] == pytest.approx(sound["mcd_db"], rel=0.1)
    assert factor == 0 or "toy20: the label's times do not fit" in caplog.text


def test_line_spectral_pairs_are_scored_as_mel_cepstra(voice, train_toy, toy_corpus, evaluate):
    lsp = train_toy(model="hsmm", ids=TRAIN[:8], config={"analysis": {"spectrum": "mgc-lsp"}})
    assert evaluate(lsp, toy_corpus)["mcd_db"] == pytest.approx(
        evaluate(voice, toy_corpus)["mcd_db"], rel=0.5
    )


def test_an_exported_voice_scores_as_the_voice_does(voice, toy_corpus, tmp_path, evaluate):
    spssx.export(voice, tmp_path / "toy.htsvoice")
    own, imported = evaluate(voice, toy_corpus), evaluate(tmp_path / "toy.htsvoice", toy_corpus, limit=6)
    assert imported["duration_ms"] == own["duration_ms"]
    assert imported["f0_cents"] == pytest.approx(own["f0_cents"], abs=10)  # it is analysed with another range
    assert imported["log_likelihood_aperiodicity"] is None


def test_the_command_names_what_was_trained_on_and_what_is_left_out(voice, copied, tmp_path, command):
    voice.save(tmp_path / "toy.spssx")
    (copied / "wav" / "toy01.wav").write_bytes(b"not sound")
    words = "eval", tmp_path / "toy.spssx", copied, "--limit", 3, "--jobs", 1
    status, out, err = command(*words, "--json")
    result = json.loads(out)
    assert (status, result["sentences"], list(result["skipped"])) == (0, 2, ["toy01"])
    assert "2 of the 2 scored sentences" in err and "toy01 is left out" in err
    assert f"{result['mcd_db']:.3f}" in command(*words)[1]


def test_a_voice_trained_on_labels_refuses_transcripts_and_foreign_labels(voice, copied, evaluate):
    for path in (copied / "labels").iterdir():
        path.write_text(path.read_text().replace("/A:", "/Z:"))
    with pytest.raises(spssx.InputError, match="labels are of another kind"):
        evaluate(voice, copied)
    shutil.rmtree(copied / "labels")
    (copied / "metadata.csv").write_text("".join(f"{name}|Ma see.\n" for name in TEST))
    with pytest.raises(spssx.InputError, match="cannot read text"):
        evaluate(voice, copied)
