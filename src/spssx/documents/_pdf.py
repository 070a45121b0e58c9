"""PDF, through PDFium: the words of each page with their places, the bookmarks, and a cover."""

import ctypes
import io
import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from spssx._errors import InputError, log
from spssx.documents._document import LOWER, RAISE, Document, Entry, one_line
from spssx.documents._page_layout import DROP_CAP, Page, Run, columns_of, join_drop_caps, remove_running_heads
from spssx.documents._page_paragraphs import Paragraph, paragraphs_of
from spssx.documents._refusals import damaged, locked

# PDFium gives U+0002 for a hyphen that ends a line, and no line end after it.
_WORD = re.compile(r"[^\s\x02]+\x02?|\x02")
_UNMAPPED = re.compile("[\0\x01\x03-\x08\x0e-\x1f\ue000-\uf8ff\ufffd]")
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "\x02": "-"})
# What programs put in a PDF's title when its author gave none.
_FILE_NAME = re.compile(
    r"(?i)untitled.*|unspecified|anonymous|microsoft word - .*|.*\.(docx?|odt|dvi|pdf|indd|html?)"
)
_COVER_PIXELS = 800
_OCR = "run OCR on it first, as `ocrmypdf` does"


class _Bookmark(NamedTuple):
    title: str
    level: int
    page: int
    y: float


def read_pdf(path: Path) -> Document:
    try:
        with closing(pdfium.PdfDocument(path)) as pdf:
            return _read(pdf, str(path))
    except UnicodeDecodeError:
        raise damaged(str(path), "a bookmark's title is not valid text") from None
    except pdfium.PdfiumError as error:
        if error.err_code == raw.FPDF_ERR_PASSWORD:
            raise locked(str(path), "a password") from None
        if error.err_code == raw.FPDF_ERR_SECURITY:
            raise locked(str(path), "DRM") from None
        raise damaged(str(path), "it cannot be opened as a PDF") from None


def _read(pdf: Any, where: str) -> Document:
    pages = []
    pictured = []
    for number in range(len(pdf)):
        with closing(pdf[number]) as page:
            pages.append(_page_of(page))
            if sum(len(run.text) for run in pages[-1].runs) < 100 and _is_a_picture(page):
                pictured.append(number + 1)
    text = "".join(run.text for page in pages for run in page.runs)
    if not text or len(pictured) == len(pages):
        raise InputError(f"{where} is scanned, or blank: its pages hold no text; {_OCR}.")
    if 3 * len(_UNMAPPED.findall(text)) > len(text):
        raise InputError(f"{where} has fonts that do not say which letters they draw; {_OCR}.")
    if scanned := [
        number for number in pictured if 1 < number < len(pages) or 2 * len(pictured) >= len(pages)
    ]:
        log.warning(
            f"{where}: {len(scanned)} of its {len(pages)} pages, from page {scanned[0]}, are pictures with "
            f"no text to read. If they are scanned, {_OCR}."
        )
    remove_running_heads(pages)
    bookmarks = list(_bookmarks(pdf))
    paragraphs = paragraphs_of([columns_of(page.runs) for page in pages], {each.page for each in bookmarks})
    title, author = (_stated(pdf, key) for key in ("Title", "Author"))
    blocks = [paragraph.block for paragraph in paragraphs]
    return Document(blocks, list(_contents(bookmarks, paragraphs)), title, author, _first_page(pdf))


def _stated(pdf: Any, key: str) -> str:
    try:
        value = one_line(pdf.get_metadata_value(key))
    except UnicodeDecodeError:
        return ""
    return "" if _FILE_NAME.fullmatch(value) else value


def _is_a_picture(page: Any) -> bool:
    width, height = page.get_size()
    bounds = (image.get_bounds() for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE], max_depth=1))
    return sum((right - left) * (top - bottom) for left, bottom, right, top in bounds) > width * height / 2


def _first_page(pdf: Any) -> bytes:
    with closing(pdf[0]) as page:
        picture = page.render(_COVER_PIXELS / max(*page.get_size(), 1)).to_pil()
    picture.convert("RGB").save(file := io.BytesIO(), "JPEG")
    return file.getvalue()


def _page_of(page: Any) -> Page:
    """Only the text that runs the way most of it does, so not a watermark or a stamp in the margin."""
    with closing(page.get_textpage()) as text:
        characters = _Characters(text.raw)
        words = list(characters.words())
    weights: Counter[int] = Counter()
    for angle, word in words:
        weights[angle] += len(word.text)
    upright = max(weights, key=weights.__getitem__, default=0)
    page_left, page_top, page_right, page_bottom = _turned_box(page.get_bbox(), upright)
    runs: list[Run] = []
    for angle, word in words:
        on_page = page_left <= word.right and word.left <= page_right and page_top <= word.y <= page_bottom
        if angle == upright and on_page and not (runs and runs[-1].take(word)):
            word.order = len(runs)
            runs.append(word)
    return Page(join_drop_caps(runs), page_top, page_bottom)


def _turned(x: float, y: float, angle: int) -> tuple[float, float]:
    """Along text at this angle, and down its page."""
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return x * cosine + y * sine, x * sine - y * cosine


def _turned_box(box: tuple[float, float, float, float], angle: int) -> tuple[float, float, float, float]:
    x, y = _turned(box[0], box[1], angle)
    other_x, other_y = _turned(box[2], box[3], angle)
    return min(x, other_x), min(y, other_y), max(x, other_x), max(y, other_y)


class _Characters:
    """A call for each character would be slow, so a word is measured by its ends where those are alike."""

    def __init__(self, text_page: Any) -> None:
        self._page = text_page
        codes = (raw.FPDFText_GetUnicode(text_page, at) for at in range(raw.FPDFText_CountChars(text_page)))
        self._text = "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)

    def words(self) -> Iterator[tuple[int, Run]]:
        """With the angle of each, in degrees."""
        for found in _WORD.finditer(self._text):
            angle, word = self._measured(found.start())
            last = self._measured(found.end() - 1)[1] if len(found[0]) > 1 else word
            if abs(last.y - word.y) < 0.1 * word.size and abs(last.size - word.size) < 0.1 * word.size:
                word.text = found[0]
                word.left = min(word.left, last.left)
                word.right = max(word.right, last.right)
            else:
                self._add_each(word, range(found.start() + 1, found.end()))
            word.text = (
                word.text.translate(_LIGATURES).encode("utf-16", "surrogatepass").decode("utf-16", "ignore")
            )
            word.artifact = self._is_artifact(found.start())
            yield angle, word

    def _add_each(self, word: Run, places: range) -> None:
        """For a word with a superscript or a drop cap."""
        letters = [word, *(self._measured(at)[1] for at in places)]
        has_drop_cap = word.size > DROP_CAP * letters[1].size
        main = max(letters[has_drop_cap:], key=lambda letter: letter.size)
        word.text = "".join(
            RAISE + letter.text + LOWER if letter.is_raised_beside(main) else letter.text
            for letter in letters
        )
        word.left = min(letter.left for letter in letters)
        word.right = max(letter.right for letter in letters)
        word.y = main.y
        word.size = main.size

    def _measured(self, at: int) -> tuple[int, Run]:
        matrix, box = raw.FS_MATRIX(), raw.FS_RECTF()
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetMatrix(self._page, at, matrix)
        raw.FPDFText_GetLooseCharBox(self._page, at, box)
        raw.FPDFText_GetCharOrigin(self._page, at, x, y)
        angle = 5 * round(math.degrees(math.atan2(matrix.b, matrix.a)) / 5) % 360
        scale = abs(matrix.a * matrix.d - matrix.b * matrix.c) / (math.hypot(matrix.a, matrix.b) or 1)
        size = abs(raw.FPDFText_GetFontSize(self._page, at)) * scale or 1
        left, _, right, _ = _turned_box((box.left, box.bottom, box.right, box.top), angle)
        return angle, Run(self._text[at], left, right, _turned(x.value, y.value, angle)[1], size)

    def _is_artifact(self, at: int) -> bool:
        """A tagged PDF marks so whatever is no part of its content."""
        drawn = raw.FPDFText_GetTextObject(self._page, at)
        for index in range(raw.FPDFPageObj_CountMarks(drawn) if drawn else 0):
            name = (ctypes.c_ushort * 16)()
            raw.FPDFPageObjMark_GetName(
                raw.FPDFPageObj_GetMark(drawn, index), name, ctypes.sizeof(name), ctypes.c_ulong()
            )
            if bytes(name).startswith("Artifact".encode("utf-16-le")):
                return True
        return False


def _bookmarks(pdf: Any) -> Iterator[_Bookmark]:
    for bookmark in pdf.get_toc():
        target = bookmark.get_dest()
        page = target.get_index() if target else None
        if page is not None:
            kind, view = target.get_view()
            has_height = kind == raw.PDFDEST_VIEW_XYZ and len(view) > 1 and view[1]
            title = one_line(bookmark.get_title())
            yield _Bookmark(title, bookmark.level + 1, page, -view[1] if has_height else -math.inf)


def _contents(bookmarks: list[_Bookmark], paragraphs: list[Paragraph]) -> Iterator[Entry]:
    """A bookmark means the paragraph on its page that has its title, or else the first below its place."""
    pages = [paragraph.page for paragraph in paragraphs]
    for bookmark in bookmarks:
        end = bisect_right(pages, bookmark.page)
        on_page = [
            at for at in range(bisect_left(pages, bookmark.page), end) if not paragraphs[at].block.note
        ]
        below = [at for at in on_page if paragraphs[at].y >= bookmark.y - 2]
        titled = [at for at in below + on_page if _has_title(paragraphs[at].block.text, bookmark.title)]
        first = (titled or below or [end])[0]
        if first < len(paragraphs):
            yield Entry(bookmark.title, bookmark.level, first)


def _has_title(text: str, title: str) -> bool:
    """Either may have a number that the other lacks."""
    own, wanted = (re.sub(r"\W", "", each).casefold() for each in (text[:200], title))
    shorter, longer = sorted((own, wanted), key=len)
    return (
        len(shorter) > 2
        and len(longer) - len(shorter) < 30
        and (longer.endswith(shorter) or wanted.startswith(own))
    )
