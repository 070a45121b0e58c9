import json
import shutil

import numpy as np
import pytest
import soundfile
from spoken_toy import RATE, write_spoken_corpus

import spssx
from spssx.voice._label_file import read_label

QUICK = {"alignment": {"clusterings": 1, "iterations": 1}}


@pytest.fixture(scope="module")
def spoken(tmp_path_factory):
    base = tmp_path_factory.mktemp("spoken")
    return base / "corpus", write_spoken_corpus(base / "corpus"), base / "work"


@pytest.fixture
def folder(spoken, tmp_path):
    return shutil.copytree(spoken[0], tmp_path / "corpus")


@pytest.fixture
def options(spoken):
    return {"language": "letters", "work": spoken[2], "jobs": 1, "config": QUICK}


def rewrite(path, change):
    soundfile.write(path, change(soundfile.read(path)[0]), RATE)


def swap_texts(folder, first, second):
    paths = folder / f"{first}.txt", folder / f"{second}.txt"
    for path, text in zip(paths, [path.read_text() for path in reversed(paths)], strict=True):
        path.write_text(text)


def test_the_pauses_really_made_are_found_at_the_recording_s_times(spoken, folder, options, tmp_path):
    room = 2e-4 * np.random.default_rng(0).standard_normal(4 * RATE)
    rewrite(folder / "take 00.wav", lambda samples: np.concatenate([room, samples]))
    assert len(spssx.align(folder, tmp_path / "out", **options)) == 24
    for name, words in spoken[1].items():
        edges = np.ravel(words) + 4 * (name == "take 00")
        pauses = [pair for pair in zip([0, *edges[1:-1:2]], edges[::2], strict=True) if pair[0] < pair[1]]
        label = read_label(tmp_path / "out" / f"{name}.lab")
        found = label.times[np.array(label.phones) == "pau"]
        np.testing.assert_allclose(found[:-1], pauses, atol=0.04, err_msg=name)


def test_a_clean_corpus_has_no_findings(folder, options):
    found = spssx.check(folder, **options)
    assert (found["utterances"], found["rates"], found["phones"]) == (24, {"16000": 24}, 6)
    assert 105 < found["pitch_hz"][1] < 130
    assert found["minutes"] == pytest.approx(
        sum(soundfile.info(f).duration for f in folder.glob("*.wav")) / 60, abs=0.01
    )
    assert not any(
        found[key] for key in ("skipped", "clipped_percent", "identical", "rare_phones", "warnings")
    )


def test_swapped_transcripts_are_named_first_and_left_out_of_training(folder, options, caplog):
    swap_texts(folder, "take 03", "take 17")
    found = spssx.check(folder, **options)
    assert (
        {each["name"] for each in found["mismatches"][:2]} == set(found["skipped"]) == {"take 03", "take 17"}
    )
    voice = spssx.train(folder, model="hsmm", **options)
    assert voice.info()["sentences"] == 22
    assert "take 03 is left out" in caplog.text and "does not match its text" in caplog.text
    assert [word.text for word in voice.speak("masu himi").words] == ["masu", "himi"]
    assert not spssx.check(folder, **options | {"config": {"alignment": {"mismatch": 100}}})["skipped"]


def test_the_command_names_every_kind_of_problem(folder, spoken, command):
    rewrite(folder / "take 01.wav", lambda samples: np.clip(4 * samples, -0.7, 0.7))
    for suffix in (".wav", ".txt"):
        shutil.copy(folder / f"take 02{suffix}", folder / f"again{suffix}")
    (folder / "take 04.txt").write_text("masu " * 100)
    (folder / "take 05.txt").write_text("?!")
    (folder / "take 06.wav").unlink()
    (folder / "take 07.txt").write_text((folder / "take 07.txt").read_text().replace("m", "n", 1))
    words = "check", folder, "--language", "letters", "--work", spoken[2], "--jobs", 1
    status, out, _ = command(*words)
    assert status == 0
    for finding in ["take 01: ", "again, take 02", "take 04: too short", "take 05: ", "take 06.txt", "/n/ 1"]:
        assert finding in out
    assert {"take 04", "take 05"} <= json.loads(command(*words, "--json")[1])["skipped"].keys()


def test_when_nothing_is_usable_every_reason_is_given(folder, options, caplog):
    for name in ("take 00", "take 01"):
        (folder / f"{name}.txt").write_text("masu " * 100)
    with pytest.raises(spssx.InputError, match="no utterance can be used"):
        spssx.check(folder, limit=2, **options)
    assert "take 01 is left out" in caplog.text


def test_four_utterances_train_the_same_voice_on_sixteen_jobs(folder, options, tmp_path):
    for jobs in (1, 16):
        own = options | {"jobs": jobs, "work": tmp_path / f"{jobs}"}
        spssx.train(folder, limit=4, model="hsmm", **own).save(tmp_path / f"{jobs}.spssx")
    assert (tmp_path / "1.spssx").read_bytes() == (tmp_path / "16.spssx").read_bytes()


def test_text_that_is_not_english_needs_its_language(folder):
    (folder / "take 00.txt").write_text("Привет, мир.", encoding="utf-8")
    with pytest.raises(spssx.InputError, match="--language"):
        spssx.train(folder)
