"""M4B files and folders of chapters, as ffprobe sees them."""

import json
import os
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
from toy_text import reading_letters
from written_documents import column, drawn, epub, pdf, picture

import spssx

pytestmark = pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffprobe")

BODIES = [
    '<p class="title">One</p><p>The ship came in.</p>',
    "<p>It stayed.</p>",  # a long chapter is often split over files
    '<h2>Two</h2><p>Rain.</p><h3 id="more">More</h3><p>Wind.</p><h2 id="last">Three</h2><p>It left.</p>',
]
CONTENTS = [
    ("1. Café / Bar", "part%200.xhtml", []),
    ("Two; a=b", "part%202.xhtml", [("More", "part%202.xhtml#more", [])]),
    ("../Three?", "part%202.xhtml#last", []),
]
TITLES = [title for title, _, _ in CONTENTS]


@pytest.fixture
def say(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.epub").write_bytes(epub(BODIES, CONTENTS))
    return lambda *words: command("say", *words)


def probe(path):
    command = [
        "ffprobe",
        "-v",
        "error",
        "-show_chapters",
        "-show_format",
        "-show_streams",
        "-of",
        "json",
        path,
    ]
    return json.loads(subprocess.check_output(command))


def titles_of(path):
    return [chapter["tags"]["title"] for chapter in probe(path)["chapters"]]


def samples_of(path):
    with av.open(str(path)) as file:
        return np.concatenate([frame.to_ndarray()[0] for frame in file.decode(audio=0)])


def cover_of(path):
    with av.open(str(path)) as file:
        assert file.streams.video[0].disposition & av.stream.Disposition.attached_pic
        return bytes(next(file.demux(video=0)))


def likeness(heard, speech):
    """The correlation with `speech` at the best delay that an encoder might add."""
    count = len(speech.samples)
    products = np.correlate(heard[: count + 1200], speech.samples, "valid")
    return products.max() / np.linalg.norm(speech.samples) / np.linalg.norm(heard[: count + 1200])


@pytest.mark.parametrize("version", [2, 3])
def test_an_m4b_has_the_chapters_title_author_and_cover(version, say):
    Path("book.epub").write_bytes(epub(BODIES, CONTENTS, version))
    assert say("-f", "book.epub", "-o", "book.m4b") == (0, "", "")
    found = probe("book.m4b")
    assert titles_of("book.m4b") == TITLES and cover_of("book.m4b") == picture()
    assert (found["format"]["tags"]["title"], found["format"]["tags"]["artist"]) == ("The Harbour", "Ann Léa")
    starts, ends = ([float(each[key]) for each in found["chapters"]] for key in ("start_time", "end_time"))
    assert starts == [0, *ends[:-1]] and ends[-1] == pytest.approx(
        float(found["format"]["duration"]), abs=0.01
    )
    speech = spssx.Voice.load().speak("# Three\n\nIt left.")
    heard = samples_of("book.m4b")
    start = round(starts[2] * speech.rate)
    assert likeness(heard[start:], speech) > 0.9


def test_a_long_chapter_is_shared_out_and_sounds_the_same_on_any_number_of_cores(say):
    Path("long.txt").write_text("".join(f"Part {word}.{' ' * 4000}\n\n" for word in ("one", "two", "three")))
    for jobs in 1, 3:
        assert say("-f", "long.txt", "-o", f"{jobs}.m4b", "--jobs", jobs, "--subtitles", "a.srt")[0] == 0
    assert Path("1.m4b").read_bytes() == Path("3.m4b").read_bytes() and titles_of("1.m4b") == ["long"]
    with av.open("a.srt") as file:
        cues = [(packet.pts / 1000, bytes(packet).decode()) for packet in file.demux() if packet.size]
    assert [text for _, text in cues] == ["Part one.", "Part two.", "Part three."]
    speech = spssx.Voice.load().speak("Part three.")
    start = round((cues[2][0] - speech.words[0].start) * speech.rate) - 600
    assert likeness(samples_of("1.m4b")[start:], speech) > 0.9


@pytest.mark.parametrize(
    ("text", "title", "chapters"),
    [
        (
            "# A *big* one\n\nYes.\n\n## Less\n\nNo.\n\n```\n# code\n```\n\n# B\n\nSo.",
            "a",
            ["A big one", "B"],
        ),
        ("# Book\n\n## A\n\nYes.\n\n## B\n\nNo.", "Book", ["A", "B"]),
        ("---\ntitle: 'Tides'\n---\nFor Ann.\n\nA\n===\nYes.\n\nB\n===\nNo.", "Tides", ["Tides", "A", "B"]),
        ("# Part 1\n## A\nYes.\n## B\nNo.\n# Part 2\n## C\nSo.", "a", ["A", "B", "C"]),
        (
            "    CHAPTER I.\n    Rain\n\nChapter 2 was lost.\n\nChapter Two\n\nNo.",
            "a",
            ["CHAPTER I. Rain", "Chapter Two"],
        ),
        (
            "# Part of it\nA.\n## A\nYes.\n## B\nNo.\n# The book club\nSo.",
            "a",
            ["Part of it", "The book club"],
        ),
        (
            "# Preface\nA.\n# Story\n## Chapter 1\nYes.\n## Chapter 2\nNo.",
            "a",
            ["Preface", "Chapter 1", "Chapter 2"],
        ),
        ("Chapter 1\nIt rained.\nChapter 2\nIt stopped.", "a", ["Chapter 1", "Chapter 2"]),
        ("# A\n\nYes.\n\n# ?\n\n...\n\n# B\n\nNo.", "a", ["A", "B"]),
        ("<speak>Yes.\n\n# Not a title\n\nNo.</speak>", "a", ["a"]),
    ],
)
def test_text_is_divided_at_its_chapters(text, title, chapters, say):
    Path("a.md").write_text(text)
    assert say("-f", "a.md", "-o", "a.m4b", "--speed", 4) == (0, "", "")
    found = probe("a.m4b")
    assert found["format"]["tags"]["title"] == title
    assert [chapter["tags"]["title"] for chapter in found["chapters"]] == chapters


def test_a_pdfs_bookmarks_are_its_chapters_and_its_first_page_its_cover(say):
    pages = [
        drawn("Rain", 72, 720, 18) + column(["It fell."]),
        column(["It stopped."]),
        column(["Sun came."]),
    ]
    Path("a.pdf").write_bytes(pdf(pages, [("Rain", 0), ("Sun", 2)]))
    assert say("-f", "a.pdf", "-o", "a.m4b")[0] == 0
    assert titles_of("a.m4b") == ["Rain", "Sun"] and cover_of("a.m4b").startswith(b"\xff\xd8")


def test_several_files_make_one_book_with_the_given_tags(say):
    Path("first.txt").write_text("Yes.")
    Path("second.html").write_text("<h1>Later</h1><h2>A</h2>No.<h2>B</h2>So.")
    Path("art.gif").write_bytes(picture("GIF"))
    flags = "--title Mine --author Me --cover art.gif -o a.M4B"
    assert say("-f", "first.txt", "-f", "second.html", *flags.split())[0] == 0
    tags = probe("a.M4B")["format"]["tags"]
    assert (titles_of("a.M4B"), tags["title"], tags["artist"]) == (["first", "Later"], "Mine", "Me")
    assert cover_of("a.M4B").startswith(b"\xff\xd8")


@pytest.mark.parametrize("speed", [1, 2])
def test_a_book_pauses_where_it_is_cut_as_long_as_the_whole_text_does(speed, say):
    padding = " " * 4000
    text = f"One.{padding}\n\nTwo.{padding}\n\n## Three\n\nFour.{padding}\n\n# Five\n\nSix."
    Path("a.md").write_text("# Start\n\n" + text)
    starts = {}
    for output in "a.wav", "a.m4b":
        assert say("-f", "a.md", "-o", output, "--subtitles", "a.srt", "--speed", speed)[0] == 0
        with av.open("a.srt") as file:
            starts[output] = [packet.pts / 1000 for packet in file.demux() if packet.size]
    # The encoder adds up to two frames of 1,024 samples to each passage.
    np.testing.assert_allclose(np.diff(starts["a.m4b"]), np.diff(starts["a.wav"]), atol=0.2)


def test_several_files_make_one_sound_with_a_chapters_pause_between(say):
    Path("a.txt").write_text("Yes.")
    Path("b.txt").write_text("No.")
    assert say("-f", "a.txt", "b.txt", "-o", "a.wav", "--write-labels", ".")[0] == 0
    heard, rate = soundfile.read("a.wav")
    first, second, whole = (spssx.Voice.load().speak(text) for text in ("Yes.", "No.", "Yes.\n\n# No."))
    np.testing.assert_allclose(heard[: len(first.samples)], first.samples, atol=2**-15)
    np.testing.assert_allclose(heard[-len(second.samples) :], second.samples, atol=2**-15)
    assert len(heard) / rate == pytest.approx(whole.seconds, abs=0.02)
    assert int(Path("a.lab").read_text().splitlines()[-1].split()[1]) / 1e7 == pytest.approx(
        len(heard) / rate
    )


def test_a_folder_gets_a_tagged_file_for_each_chapter(say):
    assert say("-f", "book.epub", "-o", "out/") == (0, "", "")
    files = sorted(Path("out").iterdir())
    assert [file.name for file in files] == ["01 1. Café Bar.mp3", "02 Two; a=b.mp3", "03 .. Three.mp3"]
    for number, (file, title) in enumerate(zip(files, TITLES, strict=True), 1):
        tags = probe(file)["format"]["tags"]
        expected = {"title": title, "album": "The Harbour", "artist": "Ann Léa", "track": f"{number}/3"}
        assert expected.items() <= tags.items() and cover_of(file) == picture()
    assert likeness(samples_of(files[2]), spssx.Voice.load().speak("# Three\n\nIt left.")) > 0.9


def test_a_rerun_makes_only_the_chapters_that_are_missing_or_now_sound_different(say):
    def remade(*flags):
        before = {file: file.stat().st_ino for file in Path("out").glob("*")}
        assert say("-f", "book.epub", "-o", "out/", *flags)[0] == 0
        return sorted(
            file.name[:2] for file in Path("out").iterdir() if before.get(file) != file.stat().st_ino
        )

    assert remade() == ["01", "02", "03"]
    assert remade() == []
    next(Path("out").glob("02*")).unlink()
    assert remade() == ["02"]
    Path("mine.tsv").write_text("ship\tʃˈiːp\n", encoding="utf-8")
    assert remade("--lexicon", "mine.tsv") == ["01"]
    next(Path("out").glob("03*")).write_text("A file that spssx did not make")
    assert remade("--speed", 2) == ["01", "02"]


def test_a_rerun_with_other_tags_changes_them_and_keeps_the_sound(say):
    Path("art.jpg").write_bytes(picture("JPEG"))
    assert say("-f", "book.epub", "-o", "out/")[0] == 0
    file = next(Path("out").glob("02*"))
    before = samples_of(file)
    status, _, told = say("-f", "book.epub", "-o", "out/", "--author", "Me", "--cover", "art.jpg")
    assert status == 0 and "3 of 3 chapters are already" in told
    assert probe(file)["format"]["tags"]["artist"] == "Me" and cover_of(file) == picture("JPEG")
    np.testing.assert_array_equal(samples_of(file), before)


def test_a_full_temporary_folder_is_named_and_finished_chapters_stay(say):
    Path("a.md").write_text("# A\n\nYes.\n\n# B\n\n" + "The ship came in at dawn. " * 20)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (120_000, limits[1]))
    try:
        status, _, errors = say("-f", "a.md", "-o", "out/")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 1 and f"{tempfile.gettempdir()}: a temporary file" in errors and "TMPDIR" in errors
    assert os.listdir("out") == ["01 A.mp3"]


@pytest.mark.parametrize("flags", ["-o book.epub", "-o out/ --play", "-o a.m4b --title Mine"])
def test_showing_the_text_ignores_the_output(flags, say, tmp_path):
    status, shown, _ = say("-f", "book.epub", "--show-text", *flags.split())
    assert status == 0 and "The ship came in." in shown
    assert [path.name for path in tmp_path.iterdir()] == ["book.epub"]


def test_an_m4b_is_not_written_to_a_pipe(say):
    os.mkfifo("a.m4b")
    status, _, errors = say("Hello.", "-o", "a.m4b")
    assert status == 1 and "a.m4b is a pipe" in errors


def test_a_voice_that_knows_only_letters_reads_a_book_without_a_warning(say, toy_voice):
    reading_letters(toy_voice).save("letters.spssx")
    Path("a.md").write_text("# Mama\n\nSisu.\n\n# Humi\n\nSami.")
    assert say("-v", "letters.spssx", "-f", "a.md", "-o", "a.m4b") == (0, "", "")
    assert titles_of("a.m4b") == ["Mama", "Humi"]


def test_a_chapter_that_cannot_be_spoken_leaves_the_old_book(say, tmp_path):
    Path("a.md").write_text(f"# A\n\nYes.\n\n# B\n\n{'ab' * 2000}")
    Path("a.m4b").write_text("old")
    status, _, errors = say("-f", "a.md", "-o", "a.m4b")
    assert status == 1 and "a.md has a word of 4,000 characters" in errors
    assert Path("a.m4b").read_text() == "old" and len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    ("flags", "status", "reason"),
    [
        ("-o a.mp4", 1, "'.mp4' is no format of sound"),
        ("-o a.m4b --play", 2, "do not go with an audiobook"),
        ("-o out/ --subtitles a.srt", 2, "not a folder"),
        ("-o a.wav --title Mine", 2, "go with an audiobook"),
        ("-o a.m4b --cover book.epub", 1, "book.epub is not a picture"),
        ("-f absent.txt -o a.wav", 1, "absent.txt"),
        ("-f absent.txt -o out/", 1, "absent.txt"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(flags, status, reason, say, tmp_path):
    done = say("-f", "book.epub", *flags.split())
    assert done[0] == status and reason in done[2]
    assert [path.name for path in tmp_path.iterdir()] == ["book.epub"]
