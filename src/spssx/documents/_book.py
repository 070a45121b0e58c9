"""One file or several, as the chapters of one book."""

import io
from dataclasses import dataclass
from pathlib import Path

from spssx._errors import InputError, log
from spssx.documents._chapters import Chapter, chapters_of, title_of
from spssx.documents._document import Document
from spssx.documents._refusals import nothing_to_say

_COVER_FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "BMP")
_COVER_PIXELS = 1400  # on its longer side; each file of a folder holds a copy


@dataclass(frozen=True)
class Book:
    chapters: list[Chapter]
    title: str
    author: str
    cover: bytes  # JPEG or PNG, or empty


def book_of(documents: list[tuple[Document, Path | None]], name: str) -> Book:
    """Each document comes with its file, if it has one. `name` is the title where there is no better."""
    alone = len(documents) == 1
    chapters = []
    for document, file in documents:
        where = str(file or "The text")
        own = chapters_of(document, file.stem if file else name, where, whole_book=alone)
        if alone and not own:
            raise nothing_to_say(where)
        if not own:
            log.warning("%s", nothing_to_say(where))
        chapters += own
    first, file = documents[0]
    if not chapters:
        raise nothing_to_say("The book")
    # Files that are a chapter each have their chapters' titles, unless they all state the same.
    is_whole = sum(chapter.where == str(file) for chapter in chapters) > 1
    is_shared = all(document.title == first.title for document, _ in documents)
    title = first.title if first.title and (is_whole or is_shared) else name
    if alone:
        title = title_of(first) or (file.stem if file else name)
    author = next((document.author for document, _ in documents if document.author), "")
    cover = b""
    if first.cover:
        try:
            cover = cover_picture(first.cover, f"{file}: its cover")
        except InputError as error:
            log.warning("%s", error)
    return Book(chapters, title, author, cover)


def cover_picture(data: bytes, where: str) -> bytes:
    """As players can show it: JPEG or PNG, and of a modest size."""
    from PIL import Image

    try:
        picture = Image.open(io.BytesIO(data), formats=_COVER_FORMATS)
        is_usual = picture.format in ("JPEG", "PNG") and picture.mode != "CMYK"
        if is_usual and max(picture.size) <= _COVER_PIXELS:
            picture.load()
            return data
        picture.thumbnail((_COVER_PIXELS, _COVER_PIXELS))
        file = io.BytesIO()
        picture.convert("RGB").save(file, "JPEG", quality=85)
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise InputError(
            f"{where} is not a picture that can be used; give a JPEG or PNG with --cover."
        ) from None
    return file.getvalue()
