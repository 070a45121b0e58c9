"""The toy speaker reads a book. It sounds nothing like the built-in voice, which the search starts from."""

import json
from functools import cache

import numpy as np
import pytest
import soundfile
from praatio import textgrid
from toy import sound
from toy_text import reading_letters

import spssx
from spssx.alignment._long import _cutting

RATE = 8000


def sentences(count, seed):
    rng = np.random.default_rng(seed)
    word = lambda: "".join(rng.choice(list(kind)) for kind in ("msh", "aiu") * 2)  # noqa: E731
    return [" ".join(word() for _ in range(5)).capitalize() + "." for _ in range(count)]


@cache
def phone(letter, variant):
    return sound(letter, 0, variant, RATE, np.random.default_rng(variant))


def record(path, said):
    """Each sentence's seconds. One that ends in a hyphen runs straight on."""
    rng, parts, times = np.random.default_rng(0), [phone("pau", 0)], []
    for sentence in said:
        start = sum(map(len, parts)) / RATE
        parts += [phone(letter, int(rng.integers(9))) for letter in sentence.lower() if letter.isalpha()]
        times.append((start, sum(map(len, parts)) / RATE))
        parts += [
            phone("pau", int(variant)) for variant in rng.integers(9, size=0 if sentence.endswith("-") else 2)
        ]
    soundfile.write(path, np.concatenate(parts), RATE)
    return times


def subtitles(book):
    return "".join(f"{n}\n00:00:00,000 --> 00:00:01,000\n{cue}\n\n" for n, cue in enumerate(book, 1))


@pytest.fixture
def split(command, tmp_path):
    return lambda: command(
        "split",
        tmp_path / "tale.flac",
        tmp_path / "tale.txt",
        "-o",
        tmp_path / "out",
        "--language",
        "letters",
    )


def test_a_chapter_is_cut_and_all_that_differs_from_its_text_is_left_out(split, tmp_path):
    book, preface, asides = sentences(40, 0), sentences(150, 1), sentences(3, 2)
    false_start = " ".join(book[25].split()[:3])
    said = [*asides[:2], *book[:10], *book[11:16], *book[15:20], asides[2], *book[20:25], false_start]
    said += [*book[25:30], book[30] + "-", *book[31:]]
    times = record(tmp_path / "tale.flac", said)
    (tmp_path / "tale.txt").write_text(" ".join(preface) + "\n\n" + " ".join(book))
    status, _, told = split()
    found = json.loads((tmp_path / "out/tale.json").read_text())

    wanted = [*book[:10], *book[11:30], f"{book[30]} {book[31]}", *book[32:]]
    assert status == 0 and [piece["text"] for piece in found["pieces"]] == wanted
    last_reading = {sentence.rstrip("-"): pair for sentence, pair in zip(said, times, strict=True)}
    for piece in found["pieces"]:
        first, last = piece["text"][: len(book[0])], piece["text"][-len(book[0]) :]
        assert 0.03 < last_reading[first][0] - piece["start"] < 0.3
        assert 0.03 < piece["end"] - last_reading[last][1] < 0.3
        file = tmp_path / "out/wav" / piece["name"]
        assert file.with_suffix(".txt").read_text().strip() == piece["text"]
    whole, part = (soundfile.read(path)[0] for path in (tmp_path / "tale.flac", file.with_suffix(".wav")))
    np.testing.assert_array_equal(part, whole[round(piece["start"] * RATE) : round(piece["end"] * RATE)])

    assert [each["text"] for each in found["omissions"] if each["text"]] == [" ".join(preface), book[10]]
    extra = [
        (times[0][0], times[1][1]),
        *(times[said.index(each)] for each in (book[15], asides[2], false_start)),
    ]
    spoken = [(each["start"], each["end"]) for each in found["omissions"] if not each["text"]]
    np.testing.assert_allclose(spoken, extra, atol=0.15)
    assert book[10] in told and "0:00:00." in told
    status, _, told = split()
    assert status == 1 and "would be overwritten" in told


def test_a_text_that_is_not_what_is_read_is_refused(split, tmp_path):
    record(tmp_path / "tale.flac", sentences(20, 0))
    (tmp_path / "tale.txt").write_text(" ".join(sentences(20, 1)))
    status, _, told = split()
    assert status == 1 and "tale.flac: its text was not found" in told


def test_a_recording_past_the_limit_is_refused_at_once(split, tmp_path):
    soundfile.write(tmp_path / "tale.flac", np.zeros(15000), 1)
    (tmp_path / "tale.txt").write_text("Masi.")
    assert "longer than 240 minutes" in split()[2]


def test_one_book_serves_several_chapters_and_the_cuts_are_kept(tmp_path, monkeypatch):
    book = sentences(66, 0)
    record(tmp_path / "one.wav", book[:52])
    record(tmp_path / "two.wav", book[53:])
    (tmp_path / "The Book.txt").write_text(" ".join(book))
    options = {"language": "letters", "work": tmp_path / ".work", "limit": 3, "jobs": 1}
    found = spssx.check(tmp_path, **options)
    assert found["utterances"] == 3
    assert [(each["recording"], each["text"]) for each in found["omissions"]] == [("one", book[52])]
    monkeypatch.delattr(_cutting, "find_cuts")
    assert spssx.check(tmp_path, **options) == found


def test_align_and_adapt_cut_by_subtitles(tmp_path, toy_voice):
    book = sentences(14, 0)
    times = record(tmp_path / "film.wav", book)
    (tmp_path / "film.srt").write_text(subtitles(book))
    options = {"work": tmp_path / ".work", "jobs": 1}
    names = spssx.align(tmp_path / "film.wav", tmp_path / "out", language="letters", **options)
    assert names == [f"film_{number:04}" for number in range(1, 15)]
    words = textgrid.openTextgrid(tmp_path / "out/film.TextGrid", False).getTier("words").entries
    np.testing.assert_allclose([word.start for word in words[::5]], [start for start, _ in times], atol=0.05)
    adapted = spssx.adapt(reading_letters(toy_voice), tmp_path, limit=3, **options)
    assert adapted._parts.record["utterances"] == names[:3]
