import numpy as np
import pytest
from fixture_voices import FOLDER
from toy import PLAIN_HZ, STRESSED_HZ, contexts_of, write_corpus

import spssx
from spssx.fitting._forest._fading import Fade
from spssx.voice._model import Request

PHONES = ["pau", "m", "a", "s", "i", "m", "u", "pau"]


@pytest.fixture(scope="module")
def default_voice(train_toy):
    return train_toy()


def test_the_default_beats_the_hsmm_on_real_speech(arctic, tmp_path):
    names = (arctic / "train.list").read_text().split()
    voices = (spssx.train(arctic, ids=names[:16], model=model, work=tmp_path) for model in (None, "hsmm"))
    ours, baseline = (spssx.evaluate(voice, arctic, ids=names[16:40], work=tmp_path) for voice in voices)
    for measure in ("mcd_db", "f0_cents", "duration_ms"):
        assert ours[measure] < 0.97 * baseline[measure]


def test_the_draft_is_a_small_forest_from_the_same_features(train_toy, default_voice, toy_work):
    analyses = set((toy_work / "features").iterdir())
    draft = train_toy(model="draft")
    assert set((toy_work / "features").iterdir()) == analyses
    assert draft.info()["streams"]["spectrum"]["size"].endswith("in 60 trees")
    labels = contexts_of(PHONES, [0] * len(PHONES))
    ours, theirs = (each.trajectories(labels=labels, gv=False) for each in (draft, default_voice))
    assert len(ours.spectrum) == pytest.approx(len(theirs.spectrum), rel=0.1)
    assert np.nanmean(ours.log_f0) == pytest.approx(np.nanmean(theirs.log_f0), abs=0.05)


def test_the_remedies_for_scarce_data_fade_out(train_toy, toy_corpus, monkeypatch):
    phones = sum(len(path.read_text().splitlines()) for path in toy_corpus.glob("labels/*.lab"))
    monkeypatch.setattr("spssx.fitting._forest._training.SMOOTHING", Fade(phones // 2, 2 * phones))
    voice = train_toy(config={"held_out_alignments": 0, "spectrum": {"centres": 20}})
    models, asked, used = voice._parts.models, voice.info()["asked_config"], voice.info()["config"]
    assert (asked["spectrum"]["centres"], used["spectrum"]["centres"]) == (20, 10)
    assert used["spectrum"]["smooth_share"] == pytest.approx(asked["spectrum"]["smooth_share"] / 2, rel=0.01)
    assert "a process of 10 centres" in models["spectrum"].summary
    assert models["spectrum"].stored["options"]["smooth_share"] == pytest.approx(0.55 / 2, rel=0.01)
    assert models["pitch"].stored["options"]["soft_share"] == pytest.approx(0.4 / 2, rel=0.01)
    assert [Fade(10, 40).share(phones) for phones in (0, 10, 40, 99)] == [1, 1, 0, 0]


def test_it_keeps_up_with_one_tree_on_sounds_that_one_tree_describes(default_voice, toy_voice, tmp_path):
    fresh = write_corpus(tmp_path / "fresh", count=10, seed=1)
    ours, baseline = (
        spssx.evaluate(voice, fresh, work=tmp_path, jobs=1) for voice in (default_voice, toy_voice)
    )
    assert {stream["model"] for stream in default_voice.info()["streams"].values()} == {"forest"}
    assert ours["mcd_db"] < 1.1 * baseline["mcd_db"]


def test_stress_raises_the_pitch_of_a_vowel(default_voice):
    def pitch(stress):
        plan = default_voice.trajectories(
            labels=contexts_of(PHONES, [0, stress, stress, 0, 0, 1, 1, 0]), gv=False
        )
        vowel = plan.phones[2]
        return np.exp(plan.log_f0[round((vowel.start + vowel.end) / 2 / plan.frame_seconds)])

    assert pitch(0) == pytest.approx(PLAIN_HZ, rel=0.1)
    assert 1.08 * pitch(0) < pitch(1) < 1.05 * STRESSED_HZ


def test_networks_alone_learn_the_pitch_and_survive_saving_and_mixing(tmp_path):
    pitch = {"model": "forest", "trees": 1, "leaf_size": 1e6, "network_share": 1}  # the trees cannot split
    pitch |= {"soft_share": 0, "smooth_share": 0, "level_utterances": False}
    corpus = write_corpus(tmp_path / "long", count=270, rate=8000)
    spssx.train(corpus, model="hsmm", config={"pitch": pitch}).save(tmp_path / "networks.spssx")
    voice, stresses = spssx.Voice.load(tmp_path / "networks.spssx"), [0, 0, 0, 1, 1, 0, 0, 0]
    truth = np.where(stresses, STRESSED_HZ, PLAIN_HZ) * 2 ** (-np.arange(len(PHONES)) / 60)
    for each in (voice, spssx.mix([voice, voice])):
        plan = each.trajectories(labels=contexts_of(PHONES, stresses), gv=False)
        middles = [round((vowel.start + vowel.end) / 2 / plan.frame_seconds) for vowel in plan.phones[2::2]]
        np.testing.assert_allclose(np.exp(plan.log_f0[middles]), truth[2::2], rtol=0.02)


@pytest.mark.parametrize("stream", ["spectrum", "voicing", "aperiodicity", "duration"])
def test_networks_serve_every_other_stream_too(train_toy, default_voice, stream, monkeypatch):
    monkeypatch.setattr("spssx.fitting._forest._training._LEAST_NETWORK_PHONES", 0)
    monkeypatch.setattr("spssx.fitting._forest._phrase_networks._EPOCHS", 150)
    stumps = {"trees": 1, "leaf_size": 1e6, "soft_share": 0, "smooth_share": 0}  # the trees cannot split
    voices = [train_toy(config={stream: stumps | {"network_share": share}}) for share in (0, 1)]
    assert voices[1].info()["config"][stream]["network_share"] == 1
    parts = default_voice._parts
    contexts = parts.questions.ask(contexts_of(PHONES, [0] * len(PHONES)))

    def generated(voice):
        if stream == "duration":
            return voice._parts.state_durations(contexts).sum(axis=1)
        return voice._parts.models[stream].generate(Request(contexts, parts.state_durations(contexts)))

    without, with_networks = (np.std(generated(each) - generated(default_voice)) for each in voices)
    assert with_networks < 0.7 * without


def test_a_released_voice_reports_the_options_that_it_holds():
    """A release could record a share of networks for which the corpus was too small."""
    parts = spssx.Voice.load(FOLDER / "forest.spssx")._parts
    held = parts.models["pitch"].stored["options"]["smooth_share"]
    parts.record["config"]["pitch"] |= {"network_share": 0.4, "smooth_share": 0.99}
    reported = spssx.Voice(parts).info()["config"]["pitch"]
    assert (reported["network_share"], reported["smooth_share"]) == (0, held)


def test_megabytes_trades_size_for_trees(train_toy, default_voice, tmp_path):
    train_toy(config={"spectrum": {"megabytes": 0.02}}).save(tmp_path / "small.spssx")
    train_toy(config={"spectrum": {"model": "hsmm"}}).save(tmp_path / "none.spssx")
    default_voice.save(tmp_path / "full.spssx")
    none, small, full = ((tmp_path / f"{name}.spssx").stat().st_size for name in ("none", "small", "full"))
    assert small - none < 30_000 < full - small


def test_the_voice_does_not_depend_on_jobs(toy_corpus, default_voice, tmp_path):
    default_voice.save(tmp_path / "many.spssx")
    spssx.train(toy_corpus, jobs=1).save(tmp_path / "one.spssx")
    assert (tmp_path / "one.spssx").read_bytes() == (tmp_path / "many.spssx").read_bytes()


def test_a_single_utterance_trains(train_toy):
    speech = train_toy(limit=1).speak_labels(contexts_of(PHONES, [0] * len(PHONES)))
    assert speech.seconds > 0.3
    assert 0.001 < speech.samples.std() < 0.5
