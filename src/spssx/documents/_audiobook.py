"""Writes a book as one M4B file with chapters, or as a folder with an MP3 file for each chapter."""

import hashlib
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from typing import Any

import av

from spssx._errors import log
from spssx._output import atomic_file, require_writable
from spssx.documents._book import Book
from spssx.documents._chapters import Chapter
from spssx.documents._narration import Narrator, Recording, each_warning_once
from spssx.documents._refusals import NothingToSayError, nothing_to_say

_AAC_DELAY = 1024  # samples that the encoder puts before the sound
_DIGEST_TAG = "spssx_digest"
_LONGEST_NAME = 120  # bytes of a title in a file's name


def write_m4b(
    book: Book, narrator: Narrator, path: Path, heard: Callable[[Recording, float], None] | None = None
) -> float:
    """Gives its length in seconds. `heard` is told of each passage, and of the second at which it starts."""
    tags = _tags(book) | {"title": book.title, "media_type": "2"}  # iTunes's number for an audiobook
    marks: list[Any] = []
    with (
        _joining(path, "mp4", {"brand": "M4B "}, tags, book.cover) as output,
        narrator.recording(dict(enumerate(book.chapters)), "aac", with_words=bool(heard)) as recordings,
    ):
        for index, passages in groupby(recordings, lambda recording: recording.passage.chapter):
            start = output.samples
            for recording in passages:
                before = output.samples
                output.append(recording.file, "aac")
                if heard:
                    heard(recording, (before + _AAC_DELAY) / output.rate)
            marks.append(
                {
                    "id": len(marks),
                    "start": start,
                    "end": output.samples,
                    "time_base": Fraction(1, output.rate),
                    "metadata": {"title": _tag(book.chapters[index].title)},
                }
            )
        if not marks:
            raise nothing_to_say(book.chapters[0].where)
        output.container.set_chapters(marks)
    return output.samples / output.rate


def write_folder(book: Book, narrator: Narrator, folder: Path) -> None:
    """A chapter's file is kept, unless its tag shows that it was made from other words or in another way."""
    with each_warning_once():
        digests = _digests(book, narrator)
        if not digests:
            raise nothing_to_say(book.chapters[0].where)
        tracks = {index: track for track, index in enumerate(digests, 1)}
        files = {
            index: folder / _file_name(book.chapters[index], tracks[index], len(tracks)) for index in tracks
        }
        missing = {index: book.chapters[index] for index in tracks if _is_due(files[index], digests[index])}
        for index in missing:
            require_writable(files[index])
        if len(missing) < len(tracks):
            log.info(f"{len(tracks) - len(missing)} of {len(tracks)} chapters are already in {folder}.")
        _warn_of_strays(folder, set(files.values()))
        with narrator.recording(missing, "mp3") as recordings:
            for index, passages in groupby(recordings, lambda recording: recording.passage.chapter):
                tags = _tags(book) | {
                    "title": book.chapters[index].title,
                    "track": f"{tracks[index]}/{len(tracks)}",
                    _DIGEST_TAG: digests[index],
                }
                # Windows and many car radios read no later version of ID3.
                with _joining(files[index], "mp3", {"id3v2_version": "3"}, tags, book.cover) as output:
                    for recording in passages:
                        output.append(recording.file, "mp3")


def _tag(text: str) -> str:
    """A title may come from a file's name, whose bytes need not be text."""
    return text.encode(errors="surrogateescape").decode(errors="replace").replace("\0", "")


def _tags(book: Book) -> dict[str, str]:
    return {"album": book.title, "artist": book.author, "album_artist": book.author, "genre": "Audiobook"}


def _digests(book: Book, narrator: Narrator) -> dict[int, str]:
    """For each chapter that has something to say, a digest of all that decides its sound.

    It takes in the pronunciations, so a corrected word changes only the chapters that have it.
    """
    manner = hashlib.sha256(narrator.voice._data + repr(sorted(narrator.controls.items())).encode())

    def digest_of(chapter: Chapter) -> str:
        digest = manner.copy()
        try:
            for line in chapter.text, *narrator.reading(chapter):
                digest.update(line.encode(errors="replace"))
        except NothingToSayError:
            return ""
        return digest.hexdigest()[:32]

    return {
        index: digest for index, digest in enumerate(narrator.workers.map(digest_of, book.chapters)) if digest
    }


def _file_name(chapter: Chapter, track: int, tracks: int) -> str:
    """Valid on any system, and sorted in the order of the chapters."""
    title = "".join(
        sign if sign.isprintable() and sign not in '/\\:*?"<>|' else " " for sign in _tag(chapter.title)
    )
    title = " ".join(title.split()).encode()[:_LONGEST_NAME].decode(errors="ignore")
    name = f"{track:0{max(len(str(tracks)), 2)}} {title}".rstrip(". ") + ".mp3"
    return os.fsdecode(name.encode())  # in UTF-8, even where the locale is ASCII


def _stored_digest(file: Path) -> str | None:
    with suppress(av.FFmpegError), av.open(f"file:{file}", format="mp3", metadata_errors="replace") as sound:
        return sound.metadata.get(_DIGEST_TAG)
    return None


def _is_due(file: Path, digest: str) -> bool:
    if not file.is_file() or not file.stat().st_size:
        return True
    if _stored_digest(file) in (digest, None):
        return False
    log.info(f"{file} is made again, since its words, the voice or an option has changed.")
    return True


def _warn_of_strays(folder: Path, files: set[Path]) -> None:
    numbered = (file for file in sorted(folder.glob("*.mp3")) if re.match(r"\d\d", file.name))
    for file in numbered:
        if file not in files and _stored_digest(file):
            log.warning(f"{file} is no chapter of this book; delete it if it is left from an earlier one.")


class _Joined:
    """A file whose sound is the packets of other files, which are not encoded again."""

    def __init__(self, container: Any, cover: bytes) -> None:
        self.container = container
        self.samples = 0
        self.rate = 0
        self._cover = cover
        self._stream: Any = None

    def append(self, file: Path, encoding: str) -> None:
        with av.open(f"file:{file}", format=encoding) as source:
            sound = source.streams.audio[0]
            if self._stream is None:
                self._begin(sound)
            time_base = Fraction(1, self.rate)
            length = sound.codec_context.frame_size
            for packet in source.demux(sound):
                if packet.size:
                    packet.stream = self._stream
                    packet.time_base = time_base
                    packet.pts = packet.dts = self.samples
                    packet.duration = length
                    self.container.mux_one(packet)
                    self.samples += length

    def _begin(self, sound: Any) -> None:
        self.rate = sound.rate
        self._stream = self.container.add_stream_from_template(sound)
        self._stream.time_base = Fraction(1, self.rate)
        if not self._cover:
            return
        kind = "png_pipe" if self._cover.startswith(b"\x89PNG") else "jpeg_pipe"
        with av.open(io.BytesIO(self._cover), "r", kind) as source:
            stream = self.container.add_stream_from_template(source.streams.video[0])
        stream.disposition = av.stream.Disposition.attached_pic.value
        stream.metadata["comment"] = "Cover (front)"
        picture = av.Packet(self._cover)
        picture.stream = stream
        picture.pts = picture.dts = 0
        picture.is_keyframe = True
        self.container.mux_one(picture)


@contextmanager
def _joining(
    path: Path, form: str, options: dict[str, str], tags: dict[str, str], cover: bytes
) -> Iterator[_Joined]:
    with (
        atomic_file(path) as file,
        av.open(f"file:{file.name}", "w", form, container_options=options) as output,
    ):
        output.metadata.update({name: _tag(value) for name, value in tags.items() if value})
        yield _Joined(output, cover)
