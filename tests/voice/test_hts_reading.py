import re
import tracemalloc

import numpy as np
import pytest
from hts_engine import SENTENCES, assert_same_features, level_db, run_engine, shipped_voice, write_sentence
from small_htsvoice import LABEL, USUAL_WINDOWS, small_htsvoice

import spssx


@pytest.fixture
def load(tmp_path):
    def load(data):
        (tmp_path / "small.htsvoice").write_bytes(data)
        return spssx.Voice.load(tmp_path / "small.htsvoice")

    return load


@pytest.mark.parametrize("name", SENTENCES)
def test_shipped_voices_give_the_engines_durations_and_trajectories(name, tmp_path):
    path, label = shipped_voice(name), write_sentence(name, tmp_path / "a.lab")
    ours = spssx.Voice.load(path).trajectories(labels=label, gv=False)
    assert_same_features(ours, run_engine(path, label, tmp_path))


@pytest.mark.parametrize("name", SENTENCES)
def test_shipped_voices_sound_as_in_the_engine_with_global_variance(name, tmp_path):
    path, label = shipped_voice(name), write_sentence(name, tmp_path / "a.lab")
    voice, engine = spssx.Voice.load(path), run_engine(path, label, tmp_path, gv=True)
    ours, plain = (voice.trajectories(labels=label, gv=gv) for gv in (True, False))
    assert (
        np.abs(ours.spectrum - engine.spectrum).mean()
        < 0.05 * np.abs(plain.spectrum - engine.spectrum).mean()
    )
    assert level_db(voice.vocode(ours).samples) == pytest.approx(level_db(engine.samples), abs=1)


@pytest.mark.parametrize("name", SENTENCES)
def test_rewriting_leaves_the_engines_output_unchanged(name, tmp_path):
    path, label = shipped_voice(name), write_sentence(name, tmp_path / "a.lab")
    assert spssx.export(path, tmp_path / "again.htsvoice")["distilled"] == []
    before, after = (
        run_engine(file, label, tmp_path, gv=True) for file in (path, tmp_path / "again.htsvoice")
    )
    np.testing.assert_array_equal(before.samples, after.samples)


@pytest.mark.parametrize(
    ("states", "windows"),
    [
        (1, USUAL_WINDOWS[:1]),
        (3, ("1 1.0", "3 -1.0 0.2 0.8")),
        (7, (*USUAL_WINDOWS, "5 -0.2 -0.1 0.0 0.1 0.2")),
    ],
)
def test_any_number_of_states_and_windows(states, windows, load, tmp_path):
    voice = load(small_htsvoice(states, windows))
    (label := tmp_path / "a.lab").write_text("\n".join(LABEL))
    engine = run_engine(tmp_path / "small.htsvoice", label, tmp_path)
    assert_same_features(voice.trajectories(labels=label, gv=False), engine)


def test_a_stream_of_unknown_use_is_named_and_left_out(load, caplog):
    voice = load(small_htsvoice(extra_streams=[("LPF", 5), ("VIB", 2)]))
    assert "'VIB'" in caplog.text
    assert voice.trajectories(labels=LABEL).aperiodicity.shape[1] == 5
    assert voice.speak_labels(LABEL).samples.any()


def test_every_truncation_is_refused(load):
    data = small_htsvoice()
    for length in [*range(0, len(data), 23), len(data) - 1]:
        with pytest.raises(spssx.InputError, match="small.htsvoice"):
            load(data[:length])


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (b"NUM_STATES:3", b"NUM_STATES:4", "DURATION_PDF has"),
        (b"NUM_STATES:3", b"NUM_STATES:999999999", "NUM_STATES is"),
        (b"NUM_STREAMS:2", b"NUM_STREAMS:3", "STREAM_TYPE"),
        (b"VERSION:1.0", b"VERSION:2.0", "version is '2.0'"),
        (b"FRAME_PERIOD:80\n", b"", "FRAME_PERIOD is missing"),
        (b"FRAME_PERIOD:80", b"FRAME_PERIOD:80.5", "FRAME_PERIOD is '80.5'"),
        (b"ALPHA=0.42", b"ALPHA=4.2", "alpha is 4.2"),
        (b"ALPHA=0.42", b"ALPHA=high", "cannot be read"),
        (b"DURATION_PDF:0-", b"DURATION_PDF:0-99999999999", "cut short"),
        (b"[DATA]\n\3\0\0\0", b"[DATA]\n\xff\xff\xff\xff", "does not fit 4294967295 rows"),
        (b"\n[DATA]\n", b"\r\n[DATA]\r\n", "line ends"),
        (b'vowel "s2_2"', b"vowel      0", "reached twice"),
        (b"pause -1", b"pause -7", "node -7 is missing"),
        (b"0 pause", b"0 house", "'house' is not defined"),
        (b'"s2_3"', b'"s2_4"', "leaves that DURATION_PDF lacks"),
        (b"{*}[3]", b"{*}[9]", "should be 3 trees"),
        (b"3 -0.5", b"5 -0.5", "that many taps"),
        (b"1 1.0\n", b"1 0.0\n", "static window"),
    ],
)
def test_an_inconsistent_file_is_refused_with_the_reason_and_little_memory(old, new, reason, load):
    data = small_htsvoice()
    load(data)
    tracemalloc.start()
    try:
        with pytest.raises(spssx.InputError, match=re.escape(reason)):
            load(data.replace(old, new, 1))
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


def test_an_imported_voice_says_what_it_cannot_do(load, tmp_path):
    voice = load(small_htsvoice())
    with pytest.raises(spssx.InputError, match="cannot read text"):
        voice.speak("Hello")
    with pytest.raises(spssx.InputError, match="spssx.export"):
        voice.save(tmp_path / "a.spssx")


@pytest.mark.filterwarnings("error")
def test_well_formed_but_absurd_numbers_are_refused_when_they_are_reached(load):
    data = small_htsvoice()
    first = int(re.search(rb"STREAM_PDF\[MCP\]:(\d+)", data)[1]) + data.index(b"[DATA]\n") + 7 + 4 * 3
    voice = load(data[: first + 8] + np.float32(1e30).tobytes() + data[first + 12 :])
    with pytest.raises(spssx.InputError, match="out of all range"):
        voice.speak_labels(LABEL)
