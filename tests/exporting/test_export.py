import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from hts_engine import FESTIVAL_VOICES, assert_same_features, level_db, run_engine
from toy import contexts_of

import spssx
from spssx.exporting._bred_contexts import breed_contexts, likely_neighbours
from spssx.voice._model import StreamModel


def disguise(model):
    """An HSMM that export does not know for one, so that the right answer to distilling it is known."""
    return StreamModel(model.stream, {"model": "mixed", "weights": np.ones(1), "member0": model.stored})


@pytest.fixture
def label(tmp_path):
    """Of a sentence that was not recorded."""
    contexts = contexts_of(["pau", *"mamisuhisaha", "pau"], [0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0])
    (tmp_path / "new.lab").write_text("\n".join(contexts))
    return tmp_path / "new.lab"


def with_spectrum(voice, scale=1.0, louder=0.0):
    parts, size = voice._parts, voice._parts.spec.spectrum_size
    model, spread, scales = (
        parts.models["spectrum"],
        parts.global_variance["spectrum"],
        np.r_[1, [scale] * (size - 1)],
    )
    mean = model.stored["mean"] * np.tile(scales, 3) + louder * np.eye(3 * size)[0]
    models = {
        **parts.models,
        "spectrum": StreamModel("spectrum", model.stored | {"mean": mean.astype(np.float32)}),
    }
    spreads = {**parts.global_variance, "spectrum": replace(spread, mean=spread.mean * scales**2)}
    return spssx.Voice(replace(parts, models=models, global_variance=spreads))


@pytest.fixture(scope="module")
def mild(toy_voice):
    """The toy's vowels fall more steeply than a person's, and than the engine's filter can."""
    return with_spectrum(toy_voice, scale=0.7, louder=1.0)


@pytest.fixture(scope="module")
def disguised(mild):
    models = {stream: disguise(model) for stream, model in mild._parts.models.items()}
    return spssx.Voice(replace(mild._parts, models=models))


def test_a_spectrum_too_steep_for_the_engine_is_flattened(toy_voice, label, tmp_path):
    steep = with_spectrum(toy_voice, scale=1.2, louder=-1.5)
    done = spssx.export(steep, path := tmp_path / "a.htsvoice")
    assert done["contrast"] < 0.9
    ours, engine = steep.speak_labels(label, gv=False), run_engine(path, label, tmp_path)
    assert level_db(engine.samples) == pytest.approx(level_db(ours.samples) + done["gain_db"], abs=3)


def test_a_voice_too_loud_for_the_engine_is_lowered(mild, label, tmp_path):
    assert spssx.export(with_spectrum(mild, louder=3.0), path := tmp_path / "a.htsvoice")["gain_db"] < -6
    assert 0.4 < np.abs(run_engine(path, label, tmp_path, gv=True).samples).max() < 0.99


@pytest.mark.parametrize("spectrum", ["mel-cepstrum", "mgc-lsp"])
def test_an_hsmm_voice_speaks_the_same_in_the_engine(spectrum, mild, train_toy, label, tmp_path, command):
    lines = {"analysis": {"spectrum": spectrum}}
    voice = train_toy(model="hsmm", config=lines) if spectrum == "mgc-lsp" else mild
    path = tmp_path / "a.htsvoice"
    voice.save(tmp_path / "a.spssx")
    status, shown, _ = command("export", tmp_path / "a.spssx", "-o", path)
    assert status == 0 and "exactly" in shown
    ours, engine = voice.trajectories(labels=label, gv=False), run_engine(path, label, tmp_path)
    assert_same_features(ours, engine, first_column=1)
    assert np.ptp(ours.spectrum[:, 0] - engine.spectrum[:, 0]) < 1e-3  # its gain counts in 16-bit steps
    assert level_db(engine.samples) == pytest.approx(level_db(voice.vocode(ours).samples), abs=3)
    assert np.abs(engine.samples).max() < 0.99


def test_global_variance_and_mixed_excitation_are_written(mild, label, tmp_path):
    spssx.export(mild, path := tmp_path / "a.htsvoice")
    assert b'GV_OFF_CONTEXT:"*-pau+*"' in path.read_bytes()
    theirs = run_engine(path, label, tmp_path, gv=True).spectrum[:, 1:]
    sharp, smooth = (mild.trajectories(labels=label, gv=gv).spectrum[:, 1:] for gv in (True, False))
    assert np.abs(theirs - sharp).mean() < 0.5 * np.abs(theirs - smooth).mean()
    again = spssx.Voice.load(path).trajectories(labels=label)
    passed = np.abs(np.fft.rfft(again.aperiodicity[np.isfinite(again.log_f0)], 256)).mean(axis=0)
    assert passed[4] > 0.9 and passed[-1] < 0.7


def test_festival_speaks_an_export(mild, tmp_path):
    if not shutil.which("festival") or not list(FESTIVAL_VOICES.glob("us/*slt*hts")):
        pytest.skip("needs festival and festvox-us-slt-hts")
    spssx.export(mild, tmp_path / "a.htsvoice")
    script = """(voice_cmu_us_slt_arctic_hts) (set! hts_engine_params '(("-m" "a.htsvoice")))
        (utt.save.wave (SynthText "Mass") "a.wav" 'riff)"""
    subprocess.run(["festival", "--pipe"], input=script, text=True, cwd=tmp_path, check=True)
    samples, rate = soundfile.read(tmp_path / "a.wav")
    assert rate == mild.rate and level_db(samples) > -45


def test_the_notice_travels_with_the_voice_and_stays_text(mild, label, tmp_path):
    notice = "Copyright Me.\n[DATA]\nNUM_STATES:9\n" + "No warranty. " * 200 + "Ça va."
    spssx.export(
        spssx.Voice(replace(mild._parts, record={"notice": notice})), path := tmp_path / "a.htsvoice"
    )
    assert spssx.Voice.load(path).info()["notice"] == notice
    assert_same_features(mild.trajectories(labels=label, gv=False), run_engine(path, label, tmp_path), 1)


def test_awkward_question_names_and_patterns_survive(mild, label, tmp_path):
    old = mild._parts.questions
    questions = type(old)(['the "same" {name}'] * len(old), [(*p, '*"*', "* , *") for p in old.patterns])
    spssx.export(spssx.Voice(replace(mild._parts, questions=questions)), path := tmp_path / "a.htsvoice")
    engine = run_engine(path, label, tmp_path)
    for voice in mild, spssx.Voice.load(path):
        assert_same_features(voice.trajectories(labels=label, gv=False), engine, first_column=1)


def test_distilling_finds_a_hidden_tree_again(disguised, mild, label, tmp_path):
    done = spssx.export(disguised, path := tmp_path / "a.htsvoice", jobs=1)
    assert done["distilled"] == ["spectrum", "pitch", "aperiodicity", "duration"]
    assert done["contexts"] > 5 * len(set(mild._parts.seeds.split()))
    assert done["cost"]["distortion_db"] < 0.1 and done["cost"]["pitch_cents"] < 10
    ours = mild.trajectories(labels=label, gv=False)
    engine = run_engine(path, label, tmp_path)
    assert np.abs(ours.spectrum - engine.spectrum)[:, 1:].mean() < 0.005
    spssx.export(disguised, tmp_path / "b.htsvoice", jobs=3)
    assert (tmp_path / "b.htsvoice").read_bytes() == path.read_bytes()


def test_fewer_leaves_make_a_smaller_file_at_a_cost_that_is_told(disguised, tmp_path):
    full, small = (spssx.export(disguised, tmp_path / "a.htsvoice", leaves=leaves) for leaves in (None, 2))
    assert small["bytes"] < full["bytes"] / 2
    assert small["cost"]["distortion_db"] > 1 and small["cost"]["pitch_cents"] > 20


def test_bred_contexts_are_new_and_well_formed():
    seeds = [
        f"{left}-{phone}+{left}/A:{n}/B:{n}"
        for n, (left, phone) in enumerate(zip("abcdef", "iiiuuu", strict=True))
    ]
    bred = breed_contexts(seeds, 3000)
    assert bred[:6] == seeds and len(set(bred)) == len(bred) > 300
    assert all(
        re.fullmatch(r"[a-f]-(i\+[a-f]/A:[0-2]/B:[0-2]|u\+[a-f]/A:[3-5]/B:[3-5])", child) for child in bred
    )


def test_a_chain_is_asked_between_neighbours_that_fit():
    contexts = ["x^x-pau+a=ax@1", "x^pau-a+ax=a@1", "pau^a-ax+a=pau@1", "a^ax-a+pau=x@1", "ax^a-pau+x=x@1"]
    assert likely_neighbours(contexts).tolist() == [[0, 1], [0, 2], [1, 3], [2, 4], [3, 4]]


def test_asking_between_neighbours_keeps_each_contexts_own_answer(disguised, tmp_path, monkeypatch):
    spssx.export(disguised, tmp_path / "alone.htsvoice")
    for model in disguised._parts.models.values():
        monkeypatch.setattr(model, "chained", True)
    spssx.export(disguised, tmp_path / "chained.htsvoice")
    assert (tmp_path / "alone.htsvoice").read_bytes() == (tmp_path / "chained.htsvoice").read_bytes()
