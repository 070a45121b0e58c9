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
