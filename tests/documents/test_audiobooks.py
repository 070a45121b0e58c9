"""M4B files and folders of chapters, as ffprobe sees them."""

import json
import shutil
import subprocess
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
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
    assert np.abs(heard[start - speech.rate : start]).max() < 1e-3  # the pause after a chapter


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


def test_several_files_make_one_sound_with_a_pause_between(say):
    Path("a.txt").write_text("Yes.")
    Path("b.txt").write_text("No.")
    assert say("-f", "a.txt", "b.txt", "-o", "a.wav", "--write-labels", ".")[0] == 0
    heard, rate = soundfile.read("a.wav")
    first, second = (spssx.Voice.load().speak(text).samples for text in ("Yes.", "No."))
    np.testing.assert_allclose(
        heard, np.concatenate([first, np.zeros(round(1.8 * rate)), second]), atol=2**-15
    )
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
