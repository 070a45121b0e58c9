import io
import os
import wave

import numpy as np
import pytest
import soundfile
from sounds import error_db, vowel

from spssx import InputError
from spssx.audio._reading import audio_info, read_audio
from spssx.voice._wav import pcm_bytes, wav_header, write_wav

SOUND = np.round(vowel() * 32768) / 32768
NOISE = 1e-3 * np.random.default_rng(0).standard_normal(len(SOUND))


def encoded(samples=SOUND, rate=16000, format="WAV", subtype=None):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, subtype, format=format)
    return file.getvalue()


def read(folder, name, content):
    (folder / name).write_bytes(content)
    return read_audio(folder / name)


WAV, FLAC = encoded(), encoded(format="FLAC")
LOSSLESS = {
    "24 bits.wav": encoded(subtype="PCM_24"),
    "32 bits.wav": encoded(subtype="PCM_32"),
    "float.WAV": encoded(subtype="FLOAT"),
    "extensible.wav": encoded(format="WAVEX"),
    "rf64.wav": encoded(format="RF64"),
    "odd chunk.wav": WAV[:36] + b"bext\5\0\0\0abcde\0" + WAV[36:],
    "trailing chunk.wav": WAV + b"LIST\4\0\0\0INFO",
    "size never written.wav": WAV[:40] + bytes(4) + WAV[44:],
    "streamed.wav": wav_header(16000, None) + pcm_bytes(SOUND),
    "streamed.flac": FLAC[:22] + bytes(4) + FLAC[26:],
    "запись 録音.flac": FLAC,
    "flac misnamed.wav": FLAC,
    "wav misnamed.raw": WAV,
}


@pytest.mark.parametrize("name", LOSSLESS)
def test_lossless_forms_give_the_same_samples(tmp_path, name):
    samples, rate = read(tmp_path, name, LOSSLESS[name])
    np.testing.assert_array_equal(samples, SOUND)
    assert audio_info(tmp_path / name) == (len(SOUND), rate, 1) == (8000, 16000, 1)


@pytest.mark.parametrize(
    ("format", "subtype"), [("OGG", None), ("MP3", None), ("WAV", "PCM_U8"), ("WAV", "ULAW")]
)
def test_lossy_forms_keep_their_timing(tmp_path, format, subtype):
    samples, _ = read(tmp_path, f"a.{format}", encoded(format=format, subtype=subtype))
    assert error_db(samples, SOUND) < -15


def test_raw_audio_is_read_at_the_given_rate(tmp_path):
    (tmp_path / "a.raw").write_bytes(pcm_bytes(SOUND))
    samples, rate = read_audio(tmp_path / "a.raw", 22050)
    assert rate == 22050 and np.array_equal(samples, SOUND)


@pytest.mark.parametrize(
    "channels",
    [(SOUND, SOUND), (0 * SOUND, SOUND), (SOUND, -SOUND), (NOISE + 0.3, SOUND), (SOUND, NOISE, SOUND)],
)
def test_silent_and_inverted_channels_do_not_spoil_the_mix(tmp_path, channels):
    samples, _ = read(tmp_path, "a.wav", encoded(np.column_stack(channels)))
    np.testing.assert_allclose(samples, SOUND, atol=1e-12)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "cannot be read as audio"),
        (b"not sound" * 99, "cannot be read as audio"),
        (WAV[:44], "holds no samples"),
        (encoded(np.r_[SOUND, np.nan], subtype="FLOAT"), "0.500 s is not a number"),
        (encoded(np.zeros(3601), rate=1), "longer than 60 minutes"),
    ],
    ids=range(5),
)
def test_a_bad_recording_is_named_with_the_reason(tmp_path, content, reason):
    with pytest.raises(InputError, match=f"bad.wav: .*{reason}"):
        read(tmp_path, "bad.wav", content)


def test_a_missing_recording_is_named(tmp_path):
    with pytest.raises(InputError, match="gone.wav: cannot be read .No such file"):
        read_audio(tmp_path / "gone.wav")


def test_written_samples_are_rounded_and_clipped(tmp_path):
    write_wav(tmp_path / "a.wav", np.array([0.5, -2, 2, 0.7 / 32768]), 22050)
    with wave.open(os.fspath(tmp_path / "a.wav")) as file:
        assert file.getparams()[:4] == (1, 2, 22050, 4)
        assert np.frombuffer(file.readframes(4), "<i2").tolist() == [16384, -32768, 32767, 1]
