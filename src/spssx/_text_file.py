"""The one place that decodes users' text files."""

import codecs
import os
import re
import unicodedata
from pathlib import Path

from spssx._errors import InputError, log

MAX_FILE_BYTES = 1 << 30

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = {
    "cp1250": "bs cs hr hu pl ro sk sl sq",
    "cp1251": "ba be bg kk ky mk ru sr tt uk",
    "koi8-r": "ru",
    "cp1253": "el",
    "cp1254": "az tr",
    "cp1255": "he",
    "cp1256": "ar fa ur",
    "cp1257": "et lt lv",
    "cp1258": "vi",
    "cp874": "th",
    "cp932": "ja",
    "cp949": "ko",
    "gb18030": "cmn",
}
_WESTERN = ("cp1252", "mac-roman", "cp850")
_REMEDY = "Save it as UTF-8."


def read_lines(path: str | os.PathLike[str], language: str | None = None) -> list[str]:
    """The lines of `read_text`, without their endings. Blank lines stay, so that lines can be numbered."""
    text = read_text(path, language)
    return text.removesuffix("\n").split("\n") if text else []


def read_text(path: str | os.PathLike[str], language: str | None = None) -> str:
    """A file's text, with LF line endings. `language` tells the code page of a file that is not Unicode."""
    try:
        with Path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {(error.strerror or str(error)).lower()}.") from None
    if too_large:
        raise InputError(f"{path} is larger than the {MAX_FILE_BYTES >> 30} GB that a text file may be.")
    return decode_text(data, str(path), language)


def decode_text(data: bytes, where: str, language: str | None = None) -> str:
    marked = unicode_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(marked or "utf-8", "replace").count("\n") + 1
        if marked:
            raise InputError(f"{where}, line {line}: this is not valid {marked.upper()}. {_REMEDY}") from None
        text = "\0" if b"\0" in data else data.decode(code_page(data, f"{where}, line {line}", language))
    text = text.rstrip("\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{where} is not a text file.")
    return re.sub("\r+\n|\r", "\n", text) if "\r" in text else text


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that a file's first bytes show, by a byte-order mark or by where their zeros lie."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > 8 * min(even, odd) + min(len(data), 4096) // 32:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def code_page(data: bytes, where: str, language: str | None) -> str:
    """The likeliest encoding of bytes that are not UTF-8. It is a guess, so it comes with a warning."""
    if len(re.findall(r"[^\0-\x7f\ufffd]", partial := data.decode("utf-8", "replace"))) >= partial.count(
        "\ufffd"
    ):
        raise InputError(f"{where}: the file is UTF-8, but this line is not. Retype the line.")
    code = (language or "").lower().split("-")[0]
    pages = [page for page, languages in _CODE_PAGES.items() if code in languages.split()]
    # Western text has accents here and there; whole words of such bytes are another script.
    if not pages and re.search(rb"[\xc0-\xff]{4}", data):
        raise InputError(f"{where}: this is not UTF-8, and its code page cannot be told. {_REMEDY}")
    readings = {page: data.decode(page, "replace") for page in pages or _WESTERN}
    page = min(readings, key=lambda name: _oddities(readings[name]))
    if "\ufffd" in readings[page]:
        raise InputError(f"{where}: this is neither UTF-8 nor code page {page}. {_REMEDY}")
    word = re.search(r"\S{0,20}[^\0-\x7f]\S{0,20}", readings[page])
    log.warning(
        "%s: not UTF-8, so read as %s, which gives '%s'. If that is wrong, save the file as UTF-8.",
        *(where, page, word[0] if word else ""),
    )
    return page


def _oddities(text: str) -> int:
    """Counts what a wrong code page leaves: capitals and symbols inside words, and undefined bytes."""
    count = 100 * text.count("\ufffd")
    for found in re.finditer(r"[^\0-\x7f]", text[:100_000]):
        sign, at = found[0], found.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if sign.isalpha():
            count += sign.isupper() and before.isalpha()
        elif sign not in "’–—…\xa0" and not unicodedata.combining(sign):
            count += (before.isalpha() and after.isalpha()) or sign not in "‘“”«»¿¡€£°"
    return count
