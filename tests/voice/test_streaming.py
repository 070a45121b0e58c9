import itertools
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile
from toy_text import TEXT, reading_letters

import spssx


@pytest.fixture(scope="module")
def voice(toy_voice):
    return reading_letters(toy_voice)


@pytest.mark.parametrize("controls", [{}, {"speed": 3, "rate": 22050, "pitch_shift": -3}])
def test_blocks_join_to_what_speak_gives(controls, voice):
    blocks, whole = list(voice.stream(TEXT, **controls)), voice.speak(TEXT, **controls)
    assert len(blocks) >= 3
    np.testing.assert_array_equal(np.concatenate([block.samples for block in blocks]), whole.samples)
    assert whole.seconds == pytest.approx(whole.phones[-1].end, abs=1e-4)


def test_each_word_comes_with_the_block_that_it_starts_in(voice):
    played, words = 0, []
    for block in voice.stream(TEXT):
        assert all(played - 1e-6 <= word.start < played + block.seconds for word in block.words)
        played += block.seconds
        words += block.words
    assert [word.text for word in words] == ["Masi", "humi", "sama", "Hama", "sumi", "mi", "Misu"]
    assert all(TEXT[slice(*word.characters)] == word.text for word in words)


def test_word_times_hold_their_phones_and_their_sound(voice):
    speech = voice.speak(TEXT)
    for word in speech.words:
        inside = [phone.text for phone in speech.phones if word.start <= phone.start < word.end]
        assert "".join(inside) == word.text.lower()
        assert speech.samples[int(word.start * speech.rate) : int(word.end * speech.rate)].std() > 0.01
    assert speech.samples[: int(speech.words[0].start * speech.rate / 2)].std() < 0.005


def test_a_stream_reads_no_further_than_it_must_and_can_be_stopped(voice):
    read = itertools.count()
    stream = voice.stream("Masi humi." for _ in read)
    assert len(next(stream).samples)
    stream.close()
    assert next(read) <= 2 and next(stream, None) is None


def test_memory_does_not_grow_with_the_text(voice):
    def peak(sentences):
        tracemalloc.start()
        try:
            for _ in voice.stream(itertools.repeat("Masi humi.", sentences), speed=4):
                pass
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(60) < peak(3) + 150_000  # the samples of the 60 take 1.2 MB


def test_one_voice_serves_many_threads(voice, tmp_path):
    texts = TEXT.split() * 2
    voice.save(tmp_path / "a.spssx")
    unused = spssx.Voice.load(tmp_path / "a.spssx")  # whatever it sets up on first use is raced for
    with ThreadPoolExecutor(8) as pool:
        for text, speech in zip(texts, pool.map(unused.speak, texts), strict=True):
            np.testing.assert_array_equal(speech.samples, voice.speak(text).samples)


def test_speech_saves_its_samples_and_labels_that_speak_the_same(voice, tmp_path):
    speech = voice.speak("Masi humi.")
    speech.save(tmp_path / "a.wav")
    speech.save_labels(tmp_path / "a.lab")
    samples, rate = soundfile.read(tmp_path / "a.wav")
    assert rate == speech.rate and np.abs(samples - speech.samples).max() < 2**-15
    np.testing.assert_array_equal(voice.speak_labels(tmp_path / "a.lab").samples, speech.samples)


def test_the_trajectories_of_a_text_span_its_sentences(voice):
    trajectories, speech = voice.trajectories(TEXT), voice.speak(TEXT)
    vocoded = voice.vocode(trajectories)
    assert (vocoded.words, len(vocoded.samples)) == (speech.words, len(speech.samples))
