import io

import pytest

from spssx import InputError
from spssx._text_file import read_lines
from spssx._text_stream import stream_lines


@pytest.fixture(params=["whole", "streamed"])
def read(request, tmp_path):
    def lines(data, language=None):
        if request.param == "streamed":
            return list(stream_lines(io.BytesIO(data), "my.txt", language))
        (tmp_path / "my.txt").write_bytes(data)
        return read_lines(tmp_path / "my.txt", language)

    return lines


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_read_however_it_was_saved(read, encoding, ending, caplog):
    lines = ["Ça va ?", "", "Привет, 世界"]
    assert read("".join(line + ending for line in lines).encode(encoding)) == lines
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "encoding", "language"),
    [
        ("“Où est le café ?” l’été", "cp1252", None),
        ("Grüße aus Köln", "mac-roman", "de"),
        ("Привет, добрый мир", "cp1251", "ru"),
        ("Привет, добрый мир", "koi8-r", "ru"),
        ("Zażółć gęślą", "cp1250", "pl"),
        ("你好，世界", "gbk", "cmn"),
    ],
)
def test_a_code_page_is_guessed_aloud(read, text, encoding, language, caplog):
    assert read(f"plain\n{text}".encode(encoding), language) == ["plain", text]
    assert "my.txt, line 2: not UTF-8" in caplog.text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("one\nПривет".encode("cp1251"), "line 2: .*code page cannot be told"),
        ("été\n".encode() + "café".encode("cp1252"), "line 2: .*UTF-8"),
        ("abc".encode("utf-16")[:-1], "not valid UTF-16"),
        (b"RIFF\0\0\0\0WAVE\xff\xfe\0\0", "not a text file"),
    ],
)
def test_what_cannot_be_decoded_is_refused(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="gone.txt cannot be read"):
        read_lines(tmp_path / "gone.txt")


def test_a_stream_without_line_ends_comes_in_pieces():
    text = "déjà vu " * 50_000
    pieces = list(stream_lines(io.BytesIO(text.encode()), "stdin"))
    assert " ".join(pieces).strip() == text.strip()
    assert max(map(len, pieces)) < len(text) / 2
