import pickle
import struct
from dataclasses import asdict

import numpy as np
import pytest
from fixture_voices import FOLDER, LABEL

import spssx
from spssx.alignment._hsmm import HsmmOptions
from spssx.voice._archive import pack

TYPES = ["?", "u1", "i1", "<u2", "<i2", "<u4", "<i4", "<i8", "<f2", "<f4", "<f8"]


@pytest.fixture(scope="module")
def data(toy_voice):
    return toy_voice._data


def load(data):
    return spssx.Voice(bytes(data), "a.spssx")


def entries_of(data):
    """A reader that knows only what docs/voice-file.md says."""
    magic, version, count, size = struct.unpack_from("<8sIIQ", data)
    assert (magic, version, size) == (b"\x89SPSSX\r\n", 2, len(data)) and data == signed(data)
    entries = {}
    for at, name, length, kind, rank, *shape in struct.iter_unpack("<QIHBB4I", data[24 : 24 + 32 * count]):
        if kind < len(TYPES):
            value = np.frombuffer(data, TYPES[kind], np.prod(shape[:rank], dtype=int), at).reshape(
                shape[:rank]
            )
        else:
            text = data[at : at + shape[0]].decode()
            value = text if kind == len(TYPES) else text.split("\0")[:-1]
        entries[data[name : name + length].decode()] = value
    return entries


def signed(data):
    first = second = 0
    for (word,) in struct.iter_unpack("<Q", data[:-16]):
        first += word
        second += first
    return data[:-16] + struct.pack("<QQ", first % 2**64, second % 2**64)


def test_a_saved_voice_speaks_the_same_and_saves_the_same_bytes(toy_voice, toy_corpus, tmp_path):
    toy_voice.save(tmp_path / "a.spssx")
    loaded = spssx.Voice.load(tmp_path / "a.spssx")
    loaded.save(tmp_path / "b.spssx")
    assert (tmp_path / "a.spssx").read_bytes() == (tmp_path / "b.spssx").read_bytes()
    label = toy_corpus / "labels" / "toy00.lab"
    np.testing.assert_array_equal(loaded.speak_labels(label).samples, toy_voice.speak_labels(label).samples)
    assert loaded.info() == toy_voice.info()


def test_a_voice_survives_pickling(toy_voice):
    again = pickle.loads(pickle.dumps(toy_voice))
    np.testing.assert_array_equal(again.speak_labels(LABEL).samples, toy_voice.speak_labels(LABEL).samples)


def test_the_file_is_as_documented_with_every_option_written_out(data):
    entries = entries_of(data)
    assert pack(entries) == data
    for name, default in asdict(HsmmOptions()).items():
        assert entries[f"streams/aperiodicity/options/{name}"] == default


def test_every_flipped_bit_is_refused(data):
    rng = np.random.default_rng(0)
    for at in [*range(6, 56), *rng.integers(len(data), size=100), *range(len(data) - 16, len(data))]:
        damaged = bytearray(data)
        damaged[at] ^= 1 << int(rng.integers(8))
        with pytest.raises(spssx.InputError, match=r"^a.spssx is damaged \(.*\); get another copy.$"):
            load(damaged)


@pytest.mark.parametrize("kept", [8, 100, -1])
def test_a_truncated_file_is_refused(kept, data):
    with pytest.raises(spssx.InputError, match="cut short"):
        load(data[:kept])


def test_a_later_version_asks_for_a_newer_spssx(data):
    with pytest.raises(spssx.InputError, match="newer spssx.*format version 3"):
        load(signed(data[:8] + b"\3" + data[9:]))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"streams/pitch/model": "oracle"}, "newer spssx.*'oracle'"),
        ({"needs": ["flair"]}, "newer spssx.*'flair'"),
        ({"features/spectrum_size": 7}, "damaged.*spectrum model does not fit"),
        ({"features/rate": 10**12}, "damaged.*rate is"),
        ({"features/rate": "fast"}, "damaged.*rate is of the wrong kind"),
        ({"streams/pitch/mean": None}, "damaged.*streams/pitch/mean is missing"),
        ({"global_variance/pitch/mean": np.array([np.nan])}, "damaged.*impossible number"),
        ({"questions/counts": np.array([10**9])}, "damaged.*questions are malformed"),
        ({"record": "{"}, "damaged"),
    ],
)
def test_a_too_new_or_inconsistent_file_is_refused(change, reason, data):
    with pytest.raises(spssx.InputError, match=reason):
        load(pack(entries_of(data) | change)).info()


def test_entries_added_later_are_ignored_and_kept(data, toy_voice, tmp_path):
    later = pack(entries_of(data) | {"portrait": np.zeros(3, np.uint8), "features/hue": 1})
    np.testing.assert_array_equal(
        load(later).speak_labels(LABEL).samples, toy_voice.speak_labels(LABEL).samples
    )
    load(later).save(tmp_path / "a.spssx")
    assert (tmp_path / "a.spssx").read_bytes() == later


@pytest.mark.parametrize("name", ["forest", "mixed", "text"])
def test_a_voice_taken_apart_goes_together_again(name):
    voice = spssx.Voice.load(FOLDER / "version2" / f"{name}.spssx")
    before, after = entries_of(voice._data), entries_of(spssx.Voice(voice._parts)._data)
    for key in before.keys() - {"written_by", "contexts"}:
        np.testing.assert_array_equal(after[key], before[key], key)


def test_a_failed_save_leaves_the_old_file(toy_voice, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.spssx").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(spssx.InputError, match="No space"):
        toy_voice.save(tmp_path / "a.spssx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_other_files_are_named_as_not_voices(toy_corpus):
    for path, reason in {
        "questions.hed": "is not a voice",
        "wav": "cannot be read",
        "no": "cannot be read",
    }.items():
        with pytest.raises(spssx.InputError, match=reason):
            spssx.Voice.load(toy_corpus / path)
