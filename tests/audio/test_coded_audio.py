import io
import shutil
import subprocess

import numpy as np
import pytest
import soundfile
from sounds import vowel

from spssx import InputError
from spssx.audio._pitch import track_pitch
from spssx.audio._reading import audio_info, read_audio, resample
from spssx.voice._spec import FeatureSpec

# It starts loud and ends quiet, so that a length guessed from the first frames' bit rate is far too short.
SOUND = np.concatenate([vowel((110, 220), 1, noise=1), np.zeros(32000), vowel((220, 150), 0.5)])


def ffmpeg(path, *options, pipe=False):
    if not shutil.which("ffmpeg"):
        pytest.skip("needs ffmpeg")
    source = ["ffmpeg", "-v", "error", "-f", "f64le", "-ar", "16000", "-i", "-"]
    done = subprocess.run(
        [*source, *options, "-" if pipe else path], input=SOUND.tobytes(), stdout=subprocess.PIPE, check=True
    )
    if pipe:
        path.write_bytes(done.stdout)
    return path


@pytest.mark.parametrize(
    ("name", "options", "pipe"),
    [
        ("a.mp3", "-q:a 4 -f mp3", True),
        ("a.m4a", "-ac 2 -ar 44100", False),
        ("a.aac", "", False),
        ("a.webm", "-f webm", True),
        ("a.wav", "-f wav", True),
        ("film: 1.mp4", "-f lavfi -i color=s=16x16:d=3.5 -map 1 -map 0 -c:v mpeg4", False),
    ],
)
def test_coded_audio_is_read_to_its_end(tmp_path, name, options, pipe):
    samples, rate = read_audio(path := ffmpeg(tmp_path / name, *options.split(), pipe=pipe))
    assert audio_info(path)[:2] == (len(samples), rate)
    assert len(samples) / rate == pytest.approx(3.5, abs=0.2)
    ending, heard = SOUND[-8000:], resample(samples, rate, 16000)[-12000:]
    likeness = np.correlate(heard, ending).max() / np.linalg.norm(heard) / np.linalg.norm(ending)
    assert likeness > 0.9


def test_joined_mp3_files_are_read_whole(tmp_path):
    parts = [ffmpeg(tmp_path / "a.mp3"), ffmpeg(tmp_path / "b.mp3")]
    (tmp_path / "both.mp3").write_bytes(b"".join(part.read_bytes() for part in parts))
    assert len(read_audio(tmp_path / "both.mp3")[0]) / 16000 == pytest.approx(7, abs=0.3)


@pytest.mark.parametrize("format", ["WAV", "WAVEX", "RF64", "W64", "AIFF", "FLAC", "MP3"])
def test_a_file_that_was_cut_short_is_named(tmp_path, format):
    soundfile.write(whole := io.BytesIO(), SOUND, 16000, format=format)
    (tmp_path / "half.wav").write_bytes(whole.getvalue()[: len(whole.getvalue()) // 2])
    with pytest.raises(InputError, match=r"half.wav: (it is cut short.* of the 3\.5 s|cannot be read.*flac)"):
        read_audio(tmp_path / "half.wav")


def test_a_video_without_sound_and_a_playlist_are_refused(tmp_path):
    mute = ffmpeg(tmp_path / "mute.mp4", "-f", "lavfi", "-i", "color=s=16x16:d=1", "-map", "1")
    with pytest.raises(InputError, match="mute.mp4: it has no sound track"):
        read_audio(mute)
    soundfile.write(tmp_path / "a.wav", SOUND, 16000)
    (tmp_path / "list.mp3").write_text("ffconcat version 1.0\nfile a.wav\n")
    with pytest.raises(InputError, match="list.mp3: cannot be read as audio"):
        read_audio(tmp_path / "list.mp3")


@pytest.mark.parametrize(("hertz", "rate"), [(750, 8000), (1000, 11025)])
def test_a_voice_above_a_twelfth_of_the_rate_stays_voiced(hertz, rate):
    spec = FeatureSpec(rate=rate, frame_shift=rate // 200, f0_floor=400, f0_ceiling=1200)
    np.testing.assert_allclose(track_pitch(vowel(hertz, rate=rate), spec)[5:-5], hertz, rtol=0.01)
