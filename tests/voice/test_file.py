import io
import json
import tracemalloc
import zipfile
from dataclasses import asdict

import numpy as np
import pytest

import spssx
from spssx.voice._file import parse_voice, voice_bytes


@pytest.fixture(scope="module")
def data(toy_voice):
    return voice_bytes(toy_voice._parts)


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_manifest(data, edit):
    members = members_of(data)
    manifest = json.loads(members["voice.json"])
    edit(manifest)
    return zipped(members | {"voice.json": json.dumps(manifest)})


def test_a_saved_voice_speaks_the_same_and_saves_the_same_bytes(toy_voice, toy_corpus, tmp_path):
    toy_voice.save(tmp_path / "a.spssx")
    loaded = spssx.Voice.load(tmp_path / "a.spssx")
    loaded.save(tmp_path / "b.spssx")
    assert (tmp_path / "a.spssx").read_bytes() == (tmp_path / "b.spssx").read_bytes()
    label = toy_corpus / "labels" / "toy00.lab"
    np.testing.assert_array_equal(loaded.speak_labels(label).samples, toy_voice.speak_labels(label).samples)
    assert loaded.info() == toy_voice.info()


def test_the_file_is_plain_data_with_every_option_written_out(data, toy_voice):
    members = members_of(data)
    arrays = [
        np.load(io.BytesIO(members[name]), allow_pickle=False) for name in members if name.endswith(".npy")
    ]
    assert len(arrays) == len(members) - 3
    stored = json.loads(members["voice.json"])["streams"]
    for stream, model in toy_voice._parts.models.items():
        assert stored[stream]["options"] == asdict(model.options)


def test_a_flipped_bit_is_refused_unless_it_changes_nothing(data):
    rng = np.random.default_rng(0)
    refused = 0
    for at in [*rng.integers(len(data), size=60), *rng.integers(len(data) - 1500, len(data), size=60)]:
        damaged = bytearray(data)
        damaged[at] ^= 1 << int(rng.integers(8))
        try:
            assert voice_bytes(parse_voice(bytes(damaged), "a.spssx")) == data
        except spssx.InputError as error:
            assert str(error).startswith("a.spssx is damaged") and "\n" not in str(error)
            refused += 1
    assert refused > 60


@pytest.mark.parametrize("kept", [4, 100, -1])
def test_a_truncated_file_is_refused(kept, data):
    with pytest.raises(spssx.InputError, match="cut short"):
        parse_voice(data[:kept], "a.spssx")


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda m: m.update(version=2), "newer spssx.*format version 2"),
        (lambda m: m["streams"]["pitch"].update(model="oracle"), "newer spssx.*'oracle'"),
        (lambda m: m["streams"]["pitch"]["options"].update(flair=1), "newer spssx.*'flair'"),
        (lambda m: m["features"].update(spectrum_size=7), "damaged.*spectrum model does not fit"),
        (lambda m: m["features"].update(rate=10**12), "damaged.*rate is"),
        (lambda m: m["streams"].pop("pitch"), "damaged.*'pitch' is missing"),
        (lambda m: m.update(streams=None), "damaged"),
    ],
)
def test_a_too_new_or_inconsistent_manifest_is_refused(edit, reason, data):
    with pytest.raises(spssx.InputError, match=reason):
        parse_voice(with_manifest(data, edit), "a.spssx")


def test_a_stream_with_other_states_than_the_rest_is_refused(data):
    members = members_of(data)
    for name in [name for name in members if name.startswith("models/voicing/")]:
        members[name] = members[name.replace("voicing", "duration")]
    with pytest.raises(spssx.InputError, match="voicing model does not fit"):
        parse_voice(zipped(members), "a.spssx")


def test_keys_and_members_added_later_are_ignored(data):
    later = members_of(with_manifest(data, lambda m: m.update(portrait="me.png"))) | {"me.png": b""}
    assert voice_bytes(parse_voice(zipped(later), "a.spssx")) == data


@pytest.mark.parametrize("attack", ["shape", "pickle", "bomb"])
def test_an_array_can_neither_claim_memory_nor_run(attack, data):
    file = io.BytesIO()
    if attack == "pickle":
        np.save(file, np.array([{}]), allow_pickle=True)
    elif attack == "bomb":
        np.save(file, np.zeros(2**23))
    else:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (2**30,)}
        )
    hostile = zipped(members_of(data) | {"global_variance/spectrum/mean.npy": file.getvalue()})
    tracemalloc.start()
    try:
        with pytest.raises(spssx.InputError, match="damaged"):
            parse_voice(hostile, "a.spssx")
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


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
