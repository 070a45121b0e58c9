import shutil

import numpy as np
import pytest
import soundfile
from toy import write_corpus

from spssx import InputError
from spssx.corpus._read import read_corpus
from spssx.corpus._recording import read_recording


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, encoding="utf-8")
    return folder


def texts(path, **options):
    return {utterance.name: utterance.text for utterance in read_corpus(path, **options).utterances}


@pytest.mark.parametrize(
    "files",
    [
        {"a.wav": "", "a.txt": "One\ntwo.\n", "B c.MP3": "", "b C.TXT": "Three.", "._a.wav": ""},
        {"day/a.flac": "", "day/a.lab": "One two.", "B c.ogg": "", "B c.wav.txt": "Three."},
        {"wav/a.wav": "", "txt/a.txt": "One two.", "wav/B c.wav": "", "txt/B c.txt": "Three."},
        {"wavs/a.wav": "", "wavs/B c.wav": "", "train.csv": "a|One two.", "val.csv": "B c|Three."},
    ],
)
def test_transcripts_are_found_without_flags(tmp_path, files, caplog):
    assert texts(write(tmp_path, files)) == {"a": "One two.", "B c": "Three."}
    assert not caplog.messages


def test_recordings_that_share_a_file_name_are_told_apart_by_folder(tmp_path):
    write(tmp_path, {"mon/1.wav": "", "mon/1.txt": "One.", "tue/1.wav": "", "t.tsv": "tue/1.wav\tTwo."})
    assert texts(tmp_path) == {"mon_1": "One.", "tue_1": "Two."}


def test_of_two_copies_the_lossless_one_is_used(tmp_path, caplog):
    corpus = read_corpus(write(tmp_path, {"a.mp3": "", "a.wav": "", "a.txt": "One."}))
    assert [utterance.audio.name for utterance in corpus.utterances] == ["a.wav"]
    assert "a.mp3 is not used" in caplog.text


def test_a_table_can_be_named_in_place_of_its_folder(tmp_path, caplog):
    write(tmp_path, {"a.wav": "", "metadata.csv": "a|One.", "new.csv": "a|Two."})
    assert texts(tmp_path / "new.csv") == {"a": "Two."}
    assert texts(tmp_path) == {"a": "One."}
    assert "differs between" in caplog.text


def test_labels_win_unless_text_is_asked_for(toy_corpus, tmp_path):
    folder = write(shutil.copytree(toy_corpus, tmp_path / "c"), {"t.tsv": "toy01\tOne.", "COPYING": "Ours."})
    corpus = read_corpus(folder)
    assert (len(corpus.utterances), corpus.questions.name, corpus.notice) == (24, "questions.hed", "Ours.")
    (only,) = read_corpus(folder, from_text=True).utterances
    assert (only.name, only.label, only.text) == ("toy01", None, "One.")


def test_a_malformed_or_missing_label_is_named_and_left_out(toy_corpus, tmp_path):
    folder = write(shutil.copytree(toy_corpus, tmp_path / "c"), {"labels/toy01.lab": "0 5 a\nnot a label"})
    (folder / "labels/toy02.lab").unlink()
    first, second = read_corpus(folder).skipped
    assert first.name == "toy01" and "toy01.lab, line 2" in first.reason
    assert second.name == "toy02" and "no label" in second.reason


@pytest.mark.parametrize(
    "content",
    [
        "toy03\ntoy01\nlost\ntoy02",
        'ID\r\n# best\r\n"TOY03.wav",\r\n\r\nwav/toy01\tHello\r\ntoy03\r\nlost\r\ntoy02',
    ],
)
def test_a_list_gives_the_order_and_limit_its_start(toy_corpus, tmp_path, content):
    corpus = read_corpus(toy_corpus, write(tmp_path, {"ids": content}) / "ids", limit=3)
    assert [utterance.name for utterance in corpus.utterances] == ["toy03", "toy01"]
    assert [entry.name for entry in corpus.skipped] == ["lost"]


@pytest.mark.parametrize("rate", [16000, 44100, 48000])
def test_the_rate_of_the_hts_demo_s_raw_is_inferred_or_stated(tmp_path, rate):
    plain, data = write_corpus(tmp_path / "plain", count=2, rate=rate), tmp_path / "demo" / "data"
    shutil.copytree(plain / "labels", data / "labels" / "full")
    write(data, {"questions/questions_qst001.hed": "", "questions/questions_utt_qst001.hed": ""})
    (data / "raw").mkdir()
    for wav in (plain / "wav").iterdir():
        soundfile.read(wav, dtype="int16")[0].tofile(data / "raw" / f"{wav.stem}.raw")
    corpus = read_corpus(data.parent)
    samples, found = read_recording(corpus.utterances[0])
    assert (found, corpus.questions.name) == (rate, "questions_qst001.hed")
    np.testing.assert_array_equal(samples, soundfile.read(plain / "wav/toy00.wav")[0])

    for label in (data / "labels" / "full").iterdir():
        label.write_text("".join(line.split()[2] + "\n" for line in label.read_text().splitlines()))
    with pytest.raises(InputError, match="rate.txt"):
        read_corpus(data)
    assert read_corpus(write(data, {"rate.txt": "22050\n"})).utterances[0].raw_rate == 22050


@pytest.mark.parametrize(
    ("files", "message"),
    [({}, "no such folder"), ({"a.txt": "One."}, "no recordings"), ({"a.wav": ""}, "no transcripts")],
)
def test_a_folder_that_is_no_corpus_is_refused(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        read_corpus(write(tmp_path / "c", files))


@pytest.mark.parametrize(("folder", "other"), [("wav", "hello.wav"), (".", "raw/session.wav")])
def test_stray_recordings_do_not_hide_the_corpus(tmp_path, folder, other, caplog):
    write(tmp_path, {f"{folder}/a.wav": "", f"{folder}/b.wav": "", other: "", "t.csv": "a|One.\nb|Two."})
    assert texts(tmp_path) == {"a": "One.", "b": "Two."}
    assert other.split("/")[-1].removesuffix(".wav") in caplog.text


@pytest.mark.parametrize("top", ["", "wavs/"])
@pytest.mark.parametrize("row", ["{}|{}", "{}.wav\t{}", "{}: {}"])
def test_a_name_may_come_again_in_a_subfolder(tmp_path, top, row):
    said = {"sorry": "One.", "sub/sorry": "Two.", "sub/deep/sorry": "Three.", "lost/sorry": "Four."}
    write(tmp_path, {f"{top}{name}.wav": "" for name in list(said)[:3]})
    write(tmp_path, {"t.txt": "\n".join(row.format(*pair) for pair in said.items())})
    assert texts(tmp_path) == {"sorry": "One.", "sub_sorry": "Two.", "deep_sorry": "Three."}


def test_clips_that_common_voice_s_listeners_rejected_are_left_out(tmp_path):
    def table(*numbers):
        rows = [f"f00d\tcv_{n}.mp3\tThis is clip {n}.\t2\t0" for n in numbers]
        return "\n".join(["client_id\tpath\tsentence\tup_votes\tdown_votes", *rows])

    write(tmp_path, {f"clips/cv_{n}.mp3": "" for n in range(5)})
    write(tmp_path, {"validated.tsv": table(0), "other.tsv": table(1), "invalidated.tsv": table(2, 3, 4)})
    corpus = read_corpus(tmp_path)
    assert [utterance.name for utterance in corpus.utterances] == ["cv_0", "cv_1"]
    assert all("invalidated.tsv lists it as rejected" in entry.reason for entry in corpus.skipped)


def test_of_vctk_s_two_microphones_one_is_used(tmp_path):
    write(
        tmp_path, {f"wav48_silence_trimmed/p225/p225_00{n}_mic{m}.flac": "" for n in (1, 2) for m in (1, 2)}
    )
    write(tmp_path, {"txt/p225/p225_001.txt": "One.", "txt/p225/p225_002.txt": "Two."})
    assert texts(tmp_path) == {"p225_001_mic1": "One.", "p225_002_mic1": "Two."}
    assert not read_corpus(tmp_path).skipped
    assert texts(tmp_path, ids=["p225_002"]) == {"p225_002_mic1": "Two."}


def test_libritts_s_normalised_text_is_preferred(tmp_path, caplog):
    write(
        tmp_path,
        {"19/198/a.wav": "", "19/198/a.original.txt": "Mr. 1", "19/198/a.normalized.txt": "mister one"},
    )
    write(tmp_path, {"19/198/b.wav": "", "19/198/b.original.txt": "Two."})
    assert texts(tmp_path) == {"a": "mister one", "b": "Two."}
    assert not caplog.messages


def test_a_described_sound_is_not_taken_for_speech(tmp_path):
    write(tmp_path, {"beep.wav": "", "at.wav": "", "sounds.txt": "at: At 5:30: go.\nbeep: [a simple tone]"})
    assert texts(tmp_path) == {"at": "At 5:30: go."}


def test_a_recording_can_be_named_in_place_of_its_folder(tmp_path):
    write(tmp_path, {"a.m4a": "", "a.txt": "One.", "b.m4a": "", "b.txt": "Two."})
    assert texts(tmp_path / "b.m4a") == {"b": "Two."}


def test_a_book_s_headings_are_not_taken_for_a_table(tmp_path):
    book = "Chapter 1: Rain\n\nIt rained.\n\nChapter 2: Sun\n\nIt stopped."
    for number in (1, 2):
        soundfile.write(tmp_path / f"Chapter {number}.wav", np.zeros(600), 1)
    assert [each.written for each in read_corpus(write(tmp_path, {"book.txt": book})).utterances] == [
        book
    ] * 2
