"""Writes a book as one M4B file with chapters, or as a folder with an MP3 file for each chapter."""

import hashlib
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import av

from spssx._errors import InputError, log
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
    if path.is_fifo():
        raise InputError(f"{path} is a pipe, and an M4B needs a file; name one, or end the name in .mp3.")
    tags = _tags(book) | {"title": book.title, "media_type": "2"}  # iTunes's number for an audiobook
    marks: list[Any] = []
    with (
        _joining(path, "mp4", {"brand": "M4B "}, tags, book.cover) as output,
        narrator.recording(dict(enumerate(book.chapters)), "aac", with_words=bool(heard)) as chapters,
    ):
        for index, recordings in chapters:
            start = output.samples
            for recording in recordings:
                before = output.samples
                output.append(recording.file, "aac")
                recording.file.unlink()
                if heard:
                    heard(recording, (before + _AAC_DELAY) / output.rate)
            if output.samples == start:
                continue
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


@dataclass(frozen=True)
class _Track:
    """A chapter's file in a folder."""

    file: Path
    tags: dict[str, str]
    cover: bytes

    def write(self, parts: list[Path]) -> None:
        # Windows and many car radios read no later version of ID3.
        with _joining(self.file, "mp3", {"id3v2_version": "3"}, self.tags, self.cover) as output:
            for part in parts:
                output.append(part, "mp3")

    def is_due(self) -> bool:
        """A file is kept, unless its tag shows that it was made from other words or in another way."""
        if not self.file.is_file() or not self.file.stat().st_size:
            return True
        if _stored_digest(self.file) in (self.tags[_DIGEST_TAG], None):
            return False
        log.info(f"{self.file} is made again, since its words, the voice or an option has changed.")
        return True

    def update_tags(self) -> None:
        """The sound is copied, and a file that spssx did not make is left alone."""
        stored, cover = _stored(self.file)
        has_same_tags = all(stored.get(name, "") == _tag(value) for name, value in self.tags.items())
        if _DIGEST_TAG in stored and not (has_same_tags and cover == self.cover):
            self.write([self.file])


def write_folder(book: Book, narrator: Narrator, folder: Path) -> None:
    with each_warning_once():
        tracks = _tracks(book, _digests(book, narrator), folder)
        if not tracks:
            raise nothing_to_say(book.chapters[0].where)
        missing = {}
        for index, track in tracks.items():
            if track.is_due():
                require_writable(track.file)
                missing[index] = book.chapters[index]
            else:
                track.update_tags()
        if len(missing) < len(tracks):
            log.info(f"{len(tracks) - len(missing)} of {len(tracks)} chapters are already in {folder}.")
        _warn_of_strays(folder, {track.file for track in tracks.values()})
        with narrator.recording(missing, "mp3") as chapters:
            for index, recordings in chapters:
                # All are waited for first, so that a kill leaves no half-written file in the folder.
                parts = [recording.file for recording in recordings]
                tracks[index].write(parts)
                for part in parts:
                    part.unlink()


def _tracks(book: Book, digests: dict[int, str], folder: Path) -> dict[int, _Track]:
    tracks = {}
    for number, (index, digest) in enumerate(digests.items(), 1):
        chapter = book.chapters[index]
        file = folder / _file_name(chapter, number, len(digests))
        own = {"title": chapter.title, "track": f"{number}/{len(digests)}", _DIGEST_TAG: digest}
        tracks[index] = _Track(file, _tags(book) | own, book.cover)
    return tracks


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


def _stored(file: Path) -> tuple[dict[str, str], bytes]:
    """Its tags and its cover, which are empty if it is no MP3 file."""
    with suppress(av.FFmpegError), av.open(f"file:{file}", format="mp3", metadata_errors="replace") as sound:
        return dict(sound.metadata), bytes(next(sound.demux(video=0))) if sound.streams.video else b""
    return {}, b""


def _stored_digest(file: Path) -> str | None:
    return _stored(file)[0].get(_DIGEST_TAG)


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
