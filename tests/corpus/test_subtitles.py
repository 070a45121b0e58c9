import pytest

from spssx import InputError
from spssx.corpus._read import read_corpus

SAID = "It was late, and we\n12\nwent home & slept."
SUBTITLES = {
    "a.srt": "1\n00:00:01,000 --> 00:00:02,000\nIt was late,\nand we\n\n"
    "2\n00:00:02,000 --> 00:00:03,000\n12\n\n"
    "3\n00:00:03,000 --> 00:00:04,000\nwent home & slept.\n",
    "a.en.srt": "1\r\n0:00:01.0-->0:00:02.0\r\n{\\an8}<i>- It was late,</i> [sighs] and we\r\n"
    "2\r\n0:00:02.0-->0:00:03.0\r\n12\r\n\r\n\r\n3\r\n0:00:03.0-->0:00:04.0\r\n\r\n4\r\n"
    "0:00:04.0-->0:00:05.0\r\n(door closes)\r\nANN: went home & slept.",
    "a.vtt": "WEBVTT - A tale\n\nSTYLE\n::cue { color: red }\n\n"
    "opening\n00:01.000 --> 00:02.000 align:start\n"
    "<v Ann>It was <00:01.500><c>late,</c> and we\n\nNOTE check\nthis\n\n"
    "next one\n00:02.000 --> 00:03.000\n12\n\n"
    "00:03.000 --> 00:04.000\nwent home &amp; slept.\n\nNOTE the end\n",
    "a.en-US.vtt": "WEBVTT\nKind: captions\n\n00:01.000 --> 00:02.000\n \nIt was late, and we\n\n"
    "00:02.000 --> 00:02.010\nIt was late, and we\n \n\n00:02.010 --> 00:03.000\nIt was late, and we\n12\n\n"
    "00:03.000 --> 00:04.000\n12\nwent home &amp; slept.\n",
}


@pytest.mark.parametrize("name", SUBTITLES)
def test_subtitles_give_just_what_is_said(tmp_path, name):
    (tmp_path / "a.mp4").touch()
    (tmp_path / f"a.de{name[-4:]}").write_text("00:00:01,000 --> 00:00:02,000\nEs war dunkel.")
    (tmp_path / name).write_bytes(SUBTITLES[name].encode())
    (utterance,) = read_corpus(tmp_path).utterances
    assert utterance.written == SAID and utterance.running


def test_subtitles_without_times_are_named(tmp_path):
    (tmp_path / "a.mp4").touch()
    (tmp_path / "a.srt").write_text("Just words.")
    with pytest.raises(InputError, match="a.srt: it has no line of times"):
        read_corpus(tmp_path)
