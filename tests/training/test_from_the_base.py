"""The default voice, which is fine-tuned from the base, as its users make and use it."""

import json
import logging

import numpy as np
import pytest
import soundfile
import soxr

import spssx
from spssx.fitting._pretrained._base import PATH, Base
from spssx.training._demo_sentences import HELD_OUT, SENTENCES

BRIEFLY = {"network": {"steps": 4, "refiner_steps": 2}}
TEXT = HELD_OUT[0]


def write_corpus(folder, count, rate=16000, **controls):
    """The built-in voice reads. Above its band lies noise that follows its level."""
    speaker, rng = spssx.Voice.load(), np.random.default_rng(0)
    folder.mkdir()
    for number, text in enumerate(SENTENCES[:count]):
        samples = soxr.resample(speaker.speak(text, **controls).samples, speaker.rate, rate)
        if rate > speaker.rate:
            noise = np.diff(rng.standard_normal(len(samples) + 4), 4)
            samples += 0.02 * noise * np.convolve(np.abs(samples), np.ones(400) / 400, "same")
        soundfile.write(folder / f"take{number:02}.wav", samples, rate)
        (folder / f"take{number:02}.txt").write_text(text, encoding="utf-8")
    (folder / "COPYING").write_text("The speaker's own terms.")
    return folder


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("base") / "low", 9, pitch_shift=-6, speed=0.8)


@pytest.fixture(scope="module")
def train(corpus, tmp_path_factory):
    work = tmp_path_factory.mktemp("work")
    return lambda **options: spssx.train(corpus, **{"language": "en-us", "work": work, "jobs": 1} | options)


@pytest.fixture(scope="module")
def voice(train):
    return train()


def models_of(voice):
    return {entry["model"] for entry in voice.info()["streams"].values()}


def semitones(voice, **controls):
    return np.nanmedian(voice.trajectories(TEXT, **controls).log_f0) * 12 / np.log(2)


def test_half_a_minute_gives_the_speakers_pitch_and_pace(voice):
    speaker = spssx.Voice.load()
    assert models_of(voice) == {"network"}
    assert semitones(voice) == pytest.approx(semitones(speaker, pitch_shift=-6), abs=1)
    assert voice.speak(TEXT).seconds == pytest.approx(speaker.speak(TEXT, speed=0.8).seconds, rel=0.15)


def test_it_is_nearer_its_speaker_than_the_base_or_a_forest_is(voice, train, tmp_path):
    (tmp_path / "test").mkdir()
    for number, text in enumerate(HELD_OUT[:3]):
        spssx.Voice.load().speak(text, pitch_shift=-6, speed=0.8).save(tmp_path / f"test/{number}.wav")
        (tmp_path / f"test/{number}.txt").write_text(text, encoding="utf-8")
    others = train(config={"network": {"steps": 0, "refiner_steps": 0}}), train(model="draft")
    ours, *theirs = (spssx.evaluate(each, tmp_path / "test", jobs=1)["mcd_db"] for each in (voice, *others))
    assert ours < min(theirs) - 0.1


def test_the_voice_does_not_depend_on_the_jobs_or_on_a_work_folder(train):
    voices = train(config=BRIEFLY), train(config=BRIEFLY), train(config=BRIEFLY, jobs=2, work=None)
    assert len({each._data for each in voices}) == 1


def test_it_records_the_steps_that_it_took_and_they_give_it_again(voice, train):
    info = json.loads(json.dumps(voice.info()))
    assert info["asked_config"]["network"] == {"steps": None, "refiner_steps": None}
    assert min(info["config"]["network"].values()) > 0
    np.testing.assert_array_equal(train(config=info["config"]).speak(TEXT).samples, voice.speak(TEXT).samples)


def test_it_carries_the_credit_of_the_corpus_and_of_the_base(voice):
    notice = voice.info()["notice"]
    assert notice.startswith("The speaker's own terms.")
    assert all(name in notice for name in ("LibriSpeech", "Carnegie Mellon", "Carlo Flora", "CC BY"))


def test_it_says_phones_that_its_recordings_lack(train):
    voice = train(limit=1, config=BRIEFLY)
    wanted = [phone.text for phone in spssx.Voice.load().speak("The boy's beige garage.").phones]
    assert [phone.text for phone in voice.speak("The boy's beige garage.").phones] == wanted


def test_its_stream_is_its_speech_and_has_no_echo(voice):
    text = " ".join(SENTENCES[:2]).replace(".", ",", 1)
    whole = voice.speak(text, echo=False).samples
    np.testing.assert_array_equal(np.concatenate([block.samples for block in voice.stream(text)]), whole)


@pytest.mark.parametrize(
    "options",
    [
        {"model": "forest"},
        {"language": "letters"},
        {"config": {"spectrum": {"megabytes": 2.5, "trees": 2}}},
        {"config": {"analysis": {"frame_ms": 10}}},
    ],
    ids=str,
)
def test_where_the_base_cannot_serve_the_default_learns_from_nothing(train, options):
    voice = train(limit=2, **options)
    assert models_of(voice) == {"forest"}
    assert "LibriSpeech" not in voice.info()["notice"] and "network" not in voice.info()["config"]


def test_options_for_a_network_that_is_not_used_bring_a_warning(train, caplog):
    with caplog.at_level(logging.WARNING, "spssx"):
        train(limit=2, model="hsmm", config=BRIEFLY)
    assert "[network] table is not used" in caplog.text


def test_the_network_refuses_what_it_cannot_learn_from(toy_corpus, train):
    with pytest.raises(spssx.InputError, match="has labels; add --from-text"):
        spssx.train(toy_corpus, model="network")
    with pytest.raises(spssx.InputError, match="needs a mel-cepstrum"):
        train(model="network", config={"analysis": {"spectrum": "mgc-lsp"}})


def test_a_wide_recording_keeps_its_whole_band(tmp_path):
    def high_share(samples):
        power = np.abs(np.fft.rfft(samples)) ** 2
        return 10 * np.log10(power[len(power) // 2 :].sum() / power.sum())

    corpus = write_corpus(tmp_path / "wide", 4, 44100)
    voice = spssx.train(corpus, language="en-us", jobs=1)
    assert voice.rate == 44100
    recorded = high_share(soundfile.read(corpus / "take00.wav")[0])
    assert high_share(voice.speak(SENTENCES[0]).samples) == pytest.approx(recorded, abs=5)


def test_adapting_fine_tunes_the_voices_own_network(corpus):
    speaker = spssx.Voice.load()
    adapted = spssx.adapt(speaker, corpus, limit=3, jobs=1)
    assert models_of(adapted) == {"network"} and "LibriSpeech" in adapted.info()["notice"]
    assert semitones(adapted) == pytest.approx(semitones(speaker, pitch_shift=-6), abs=1)


def test_a_mix_lies_between_its_voices_and_holds_each_network_once(voice):
    speaker = spssx.Voice.load()
    mixed, same = spssx.mix([voice, speaker]), spssx.mix([voice, voice], weights=[1, 3])
    assert semitones(mixed) == pytest.approx((semitones(voice) + semitones(speaker)) / 2, abs=0.5)
    assert len(mixed._data) < 1.1 * (len(voice._data) + len(speaker._data))
    expected = voice.speak(TEXT).samples
    assert np.linalg.norm(same.speak(TEXT).samples - expected) < 0.02 * np.linalg.norm(expected)


def test_an_export_speaks_at_its_pitch(voice, tmp_path):
    report = spssx.export(voice, tmp_path / "me.htsvoice", leaves=100, jobs=1)
    assert report["distilled"] == ["spectrum", "pitch", "aperiodicity", "duration"]
    labels = [phone.context for phone in voice.speak(TEXT).phones]
    pitch = np.nanmedian(spssx.Voice.load(tmp_path / "me.htsvoice").trajectories(labels=labels).log_f0)
    assert pitch * 12 / np.log(2) == pytest.approx(semitones(voice), abs=1)


def test_a_blend_can_hold_the_network(train):
    voice = train(model="blend", limit=3, config=BRIEFLY)
    assert "0.67 network" in voice.info()["streams"]["spectrum"]["size"]
    assert voice.speak(TEXT).samples.std() > 0.01


def test_the_base_is_small_and_says_what_it_learnt_from():
    record = Base.load().record
    assert PATH.stat().st_size <= 6e6
    assert len(record["speakers"]) >= 70 and sum(each["minutes"] for each in record["speakers"]) >= 15 * 60
    assert len({each["language"] for each in record["speakers"]}) >= 4


def test_a_damaged_base_is_named_with_a_remedy(train, tmp_path, monkeypatch):
    (path := tmp_path / "base.weights").write_bytes(PATH.read_bytes()[:100_000])
    monkeypatch.setattr("spssx.fitting._pretrained._base.PATH", path)
    with pytest.raises(spssx.InputError, match="base.weights.*install spssx again"):
        train()
