"""The refiner: what it learns, how the engine runs it, and what it leaves alone."""

from dataclasses import replace

import numpy as np
import pytest
from fixture_voices import LABEL
from toy_stranger import HEARD, write_stranger

import spssx
from spssx.audio._fine_analysis import fine_spec
from spssx.fitting._refiner._network import inputs_of
from spssx.voice._features import Features
from spssx.voice._synthesis import vocode

REFINED = {"synthesis": {"refine": True}}


@pytest.fixture(scope="module")
def voice(train_toy):
    return train_toy(model="hsmm", config=REFINED)


def changed(voice, **changes):
    return spssx.Voice(replace(voice._parts, **changes))


def refined_by_numpy(refiner, features):
    network = refiner["network0"]
    x = inputs_of(features, refiner["centre"], refiner["scale"], network["taps"])

    def through(index, given):
        layer = network[f"layer{index}"]
        return given[:, : len(layer["codes"])] @ (layer["codes"] * layer["scale"]) + layer["bias"]

    spectrum = through(2, np.hstack([through(1, through(0, x).clip(0)).clip(0), x]))
    spectrum[:, : features.spectrum.shape[1]] += features.spectrum
    return replace(features, spectrum=spectrum)


def error(samples, expected):
    return np.linalg.norm(samples - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize("vocoder", ["world", "filter"])
@pytest.mark.parametrize("pitch_shift", [0, -24])
def test_the_engine_refines_block_by_block_as_numpy_does_at_once(voice, both_paths, vocoder, pitch_shift):
    voice = changed(voice, synthesis=replace(voice._parts.synthesis, vocoder=vocoder))
    parts, frames = voice._parts, voice.trajectories(labels=LABEL * 4, pitch_shift=pitch_shift)
    refined = refined_by_numpy(parts.refiner, Features(frames.spectrum, frames.log_f0, frames.aperiodicity))
    expected = vocode(refined, fine_spec(parts.spec), parts.synthesis) / 10
    assert error(voice.vocode(frames, volume=-20).samples, expected) < 1e-3


def test_it_changes_the_sound_but_not_its_level_and_no_gv_turns_it_off(voice, toy_voice):
    refined, plain = (each.speak_labels(LABEL).samples for each in (voice, toy_voice))
    assert error(refined, plain) > 0.1
    assert abs(20 * np.log10(refined.std() / plain.std())) < 3
    off = [each.speak_labels(LABEL, gv=False).samples for each in (voice, toy_voice)]
    np.testing.assert_array_equal(*off)


def test_an_edit_of_the_gain_changes_the_volume_alone(voice):
    frames = voice.trajectories(labels=LABEL)
    expected = voice.vocode(frames, volume=-40).samples
    frames.spectrum[:, 0] -= np.log(100)
    assert error(voice.vocode(frames).samples, expected) < 1e-3


def test_a_voice_mixed_with_itself_sounds_the_same(voice):
    mixed = spssx.mix([voice, spssx.mix([voice, voice])], weights=[1, 3])
    assert error(mixed.speak_labels(LABEL).samples, voice.speak_labels(LABEL).samples) < 0.01


def test_adapting_learns_the_new_speakers_refiner_at_their_rate(voice, tmp_path):
    adapted = spssx.adapt(voice, write_stranger(tmp_path / "stranger", 8000), ids=HEARD, jobs=1)
    before, after = (each._parts.refiner["centre"][-1] for each in (voice, adapted))
    assert np.exp(after - before) == pytest.approx(1.25, rel=0.1)
    for each in (adapted, spssx.mix([voice, adapted])):
        refined, plain = (one.speak_labels(LABEL).samples for one in (each, changed(each, refiner=None)))
        assert error(refined, plain) > 0.05
        assert abs(20 * np.log10(refined.std() / plain.std())) < 3


def test_line_spectral_pairs_get_none(train_toy):
    config = REFINED | {"analysis": {"spectrum": "mgc-lsp", "rate": 8000, "order": 8}}
    assert train_toy(model="hsmm", limit=6, config=config)._parts.refiner is None


@pytest.mark.parametrize("tap", [(41, 0), (-(2**31), 0), (0, -1), (0, 27)])
def test_a_tap_outside_the_frames_is_refused(voice, tap):
    refiner = voice._parts.refiner
    taps = refiner["network0"]["taps"].copy()
    taps[3] = tap
    with pytest.raises(spssx.InputError, match="looks outside"):
        changed(voice, refiner=refiner | {"network0": refiner["network0"] | {"taps": taps}}).speak_labels(
            LABEL
        )
