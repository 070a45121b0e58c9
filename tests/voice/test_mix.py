from dataclasses import replace

import numpy as np
import pytest
from toy_stranger import write_stranger

import spssx
from spssx.voice._text._front_end import FrontEnd


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    """Another speaker, at another rate, with other questions."""
    corpus = write_stranger(tmp_path_factory.mktemp("stranger") / "corpus", 8000)
    (corpus / "questions.hed").unlink()
    (corpus / "COPYING").write_text("The stranger's terms.")
    return spssx.train(corpus, model="hsmm", jobs=1)


@pytest.fixture
def spoken(toy_corpus):
    return lambda voice, **options: voice.trajectories(labels=toy_corpus / "labels" / "toy03.lab", **options)


@pytest.mark.parametrize("model", ["default", "frame-gcrf", "rich-context", "polynomial"])
def test_a_voice_mixed_with_itself_is_unchanged(train_toy, spoken, model):
    voice = train_toy(model=model)
    own, mixed = spoken(voice, gv=False), spoken(spssx.mix([voice, voice], weights=[1, 3]), gv=False)
    np.testing.assert_allclose(mixed.spectrum, own.spectrum, atol=1e-4)
    np.testing.assert_allclose(mixed.log_f0, own.log_f0, atol=1e-4)


def test_pitch_and_pace_lie_between_in_proportion(toy_voice, other, spoken):
    voices = toy_voice, other, spssx.mix([toy_voice, other], weights=[1, 3])
    first, second, mixed = (np.array([np.nanmean(t.log_f0), len(t.log_f0)]) for t in map(spoken, voices))
    np.testing.assert_allclose((mixed - first) / (second - first), 0.75, atol=0.15)


def test_lowering_the_rate_keeps_the_loudness_of_the_band_that_is_left(toy_voice, other, toy_corpus):
    label, narrowed = toy_corpus / "labels" / "toy03.lab", spssx.mix([toy_voice, other], weights=[1, 1e-6])
    own, mixed = toy_voice.speak_labels(label, rate=8000, gv=False), narrowed.speak_labels(label, gv=False)
    assert mixed.rate == 8000
    assert 20 * np.log10(mixed.samples.std() / own.samples.std()) == pytest.approx(0, abs=1.5)


def test_the_command_writes_a_voice_that_loads_mixes_again_and_exports(
    toy_voice, other, spoken, tmp_path, command
):
    toy_voice.save(tmp_path / "a"), other.save(tmp_path / "b")
    assert command("mix", tmp_path / "a", tmp_path / "b", "--weights", 1, 1, "-o", tmp_path / "ab")[0] == 0
    again = spssx.mix([tmp_path / "ab", other])
    direct = spoken(spssx.mix([toy_voice, other], weights=[1, 3]), keep_timing=True)
    np.testing.assert_allclose(spoken(again, keep_timing=True).spectrum, direct.spectrum, atol=1e-4)
    assert again.info()["notice"] == "The stranger's terms."
    spssx.export(again, tmp_path / "ab.htsvoice")
    exported = spoken(spssx.Voice.load(tmp_path / "ab.htsvoice"))
    assert np.nanmean(exported.log_f0) == pytest.approx(np.nanmean(direct.log_f0), abs=0.05)


@pytest.mark.parametrize("weights", [[1], [1, -1], [0, 0], [1, np.nan], [1, np.inf]])
def test_bad_weights_are_refused(toy_voice, weights):
    with pytest.raises(spssx.InputError, match="weights"):
        spssx.mix([toy_voice, toy_voice], weights=weights)


def test_voices_that_do_not_correspond_are_refused(toy_voice):
    parts = replace(toy_voice._parts, front_end=FrontEnd("en-us"))
    changes = {
        "one speaks en-us and the other letters": {"front_end": FrontEnd("letters")},
        "different kinds of labels": {"seeds": "a-b+c/A:1/B:2"},
        "frames differ": {"spec": replace(parts.spec, frame_shift=160)},
        "MGC-LSP": {"spec": replace(parts.spec, stage=3)},
    }
    for message, change in changes.items():
        with pytest.raises(spssx.InputError, match=message):
            spssx.mix([spssx.Voice(parts), spssx.Voice(replace(parts, **change))])
