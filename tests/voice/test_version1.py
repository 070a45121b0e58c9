"""Voice files of version 1, which are converted as they are loaded."""

import io
import json
import tracemalloc
import zipfile

import numpy as np
import pytest
from fixture_voices import FOLDER, speech_of

import spssx


@pytest.fixture(scope="module")
def data():
    return (FOLDER / "hsmm.spssx").read_bytes()


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(data):
        (tmp_path / "a.spssx").write_bytes(data)
        return spssx.Voice.load("a.spssx")

    return load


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


def test_a_flipped_bit_is_refused_unless_it_changes_nothing(data, load):
    rng = np.random.default_rng(0)
    refused = 0
    for at in [*rng.integers(len(data), size=60), *rng.integers(len(data) - 1500, len(data), size=60)]:
        damaged = bytearray(data)
        damaged[at] ^= 1 << int(rng.integers(8))
        try:
            assert load(bytes(damaged))._data == load(data)._data
        except spssx.InputError as error:
            assert str(error).startswith("a.spssx is damaged") and "\n" not in str(error)
            refused += 1
    assert refused > 60


@pytest.mark.parametrize("kept", [4, 100, -1])
def test_a_truncated_file_is_refused(kept, data, load):
    with pytest.raises(spssx.InputError, match="cut short"):
        load(data[:kept])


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
def test_a_too_new_or_inconsistent_manifest_is_refused(edit, reason, data, load):
    with pytest.raises(spssx.InputError, match=reason):
        load(with_manifest(data, edit))


def test_a_stream_with_other_states_than_the_rest_is_refused(data, load):
    members = members_of(data)
    for name in [name for name in members if name.startswith("models/voicing/")]:
        members[name] = members[name.replace("voicing", "duration")]
    with pytest.raises(spssx.InputError, match="voicing model does not fit"):
        load(zipped(members))


def test_keys_and_members_added_later_are_ignored(data, load):
    later = members_of(with_manifest(data, lambda m: m.update(portrait="me.png"))) | {"me.png": b""}
    assert load(zipped(later))._data == load(data)._data


@pytest.mark.parametrize("attack", ["shape", "pickle", "bomb"])
def test_an_array_can_neither_claim_memory_nor_run(attack, data, load):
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
            load(hostile)
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["text", "mixed"])
def test_upgrading_keeps_the_sound_and_all_that_the_voice_knows(name, command, tmp_path):
    (path := tmp_path / "old.spssx").write_bytes(data := (FOLDER / f"{name}.spssx").read_bytes())
    assert command("upgrade", path, "-o", tmp_path / "copy.spssx")[0] == 0 and path.read_bytes() == data
    assert command("upgrade", path) == (0, f"Wrote {path}.\n", "")
    assert command("upgrade", path) == (0, f"{path} is up to date.\n", "")
    assert path.read_bytes() == (tmp_path / "copy.spssx").read_bytes() != data
    new, members = spssx.Voice.load(path), members_of(data)
    np.testing.assert_array_equal(
        speech_of(new)["samples"], speech_of(spssx.Voice.load(FOLDER / f"{name}.spssx"))["samples"]
    )
    assert json.loads(members["voice.json"])["record"].items() <= new.info().items()
    assert new._parts.seeds == members["contexts.txt"].decode()
    assert new._parts.questions.to_json() == json.loads(members["questions.json"])


def test_upgrading_a_damaged_voice_leaves_it_as_it_was(data, command, tmp_path):
    (path := tmp_path / "a.spssx").write_bytes(data[:-100])
    status, _, err = command("upgrade", path)
    assert status == 1 and "cut short" in err and path.read_bytes() == data[:-100]
