import html

import av
import pytest

import spssx

TEXT = (
    "Chapter One\n\n“Good morning,” said Dr. Lee. It costs $5.50 & no more!\n"
    "The long road wound over the hills and through the dark woods "
    "until at last it came down to the grey sea."
)


def cues_of(path):
    """As FFmpeg reads them: start, end and text."""
    with av.open(str(path)) as file:
        packets = [packet for packet in file.demux() if packet.size]
        return [(p.pts / 1000, (p.pts + p.duration) / 1000, bytes(p).decode()) for p in packets]


@pytest.mark.parametrize("suffix", ["srt", "vtt"])
def test_cues_hold_the_text_as_written_while_it_is_spoken(suffix, command, tmp_path):
    path = tmp_path / f"a.{suffix}"
    assert command("say", TEXT, "-o", tmp_path / "a.wav", "--subtitles", path)[0] == 0
    starts, ends, texts = zip(*cues_of(path), strict=True)
    written = TEXT.replace("&", "&amp;") if suffix == "vtt" else TEXT
    assert " ".join(texts).split() == written.split()
    assert texts[:2] == ("Chapter One", "“Good morning,” said Dr. Lee.")
    assert all(text.count("\n") < 2 and max(map(len, text.split("\n"))) <= 42 for text in texts)
    speech = spssx.Voice.load().speak(TEXT)
    good = next(word for word in speech.words if "Good" in word.text)
    assert starts[1] == pytest.approx(good.start, abs=0.002)
    assert all(
        start < end <= after
        for start, end, after in zip(starts, ends, [*starts[1:], speech.seconds], strict=True)
    )


@pytest.mark.parametrize("suffix", ["srt", "vtt"])
def test_text_that_looks_like_markup_stays_text(suffix, command, tmp_path):
    path = tmp_path / f"a.{suffix}"
    assert command("say", "Type <b> here --> now.", "-o", tmp_path / "a.wav", "--subtitles", path)[0] == 0
    text = " ".join(cue[2] for cue in cues_of(path))
    assert "<b>" not in text and "-->" not in text
    assert html.unescape(text).replace("\u2060", "").split() == ["Type", "<b>", "here", "-->", "now."]


def test_ssml_is_shown_without_its_tags(command, tmp_path):
    text = '<speak>Fish &amp; <emphasis>chips</emphasis>,<break/>for <sub alias="two">2</sub>.</speak>'
    assert command("say", text, "-o", tmp_path / "a.wav", "--subtitles", tmp_path / "a.srt")[0] == 0
    assert " ".join(cue[2] for cue in cues_of(tmp_path / "a.srt")) == "Fish & chips, for 2."


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("# One #\n\n## Two\nThree\n---\n\n> Four\n\n- Five\n* [ ] Six", "One Two Three Four Five Six"),
        ("A **big _red_** `cat`, ~~not~~ un**believ**able.", "A big red cat, not unbelievable."),
        ('See [the map](http://a.org/b "Map") and ![a cat](cat.png).', "See the map and a cat."),
        ("| Name | Age |\n|---|---|\n| Bob | 4 |", "Name Age Bob 4"),
        ('Fish &amp; <a href="x">chips</a><br>now<!-- later -->\\!', "Fish & chips now!"),
        ("```sh\nrun *all*\n```\nDone.", "run *all* Done."),
        ("Call `__init__` now.", "Call __init__ now."),
        ("Item #1 is 2 * 3 * 4, or snake_case_name.", "Item #1 is 2 * 3 * 4, or snake_case_name."),
        ("<speak>One <![CDATA[two & three]]> four<!-- a > b -->.</speak>", "One two & three four."),
        ("<speak>\n# One\nA **big** cat &amp;lt; dog.</speak>", "One A big cat &lt; dog."),
        ("- [x] Done", "[x] Done"),
        ('<?xml version="1.0"?>\n<speak\n version="1.1"><s>One</s><s>Two</s></speak>', "One Two"),
    ],
)
def test_markup_is_not_shown(text, shown, command, tmp_path):
    path = tmp_path / "a.srt"
    assert command("say", "-o", tmp_path / "a.wav", "--speed", 4, "--subtitles", path, "--", text)[0] == 0
    assert " ".join(cue[2] for cue in cues_of(path)).split() == shown.split()


def test_a_documents_own_signs_are_shown(command, tmp_path):
    (page := tmp_path / "a.html").write_text("<h1>Notes</h1><p># one is *not* [a](b) &amp;lt; two</p>")
    assert command("say", "-f", page, "-o", tmp_path / "a.wav", "--subtitles", tmp_path / "a.srt")[0] == 0
    assert " ".join(cue[2] for cue in cues_of(tmp_path / "a.srt")) == "Notes # one is *not* [a](b) &lt; two"
