"""What lies where in a corpus folder."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from spssx._errors import InputError, log
from spssx.audio._reading import AUDIO_SUFFIXES
from spssx.corpus._names import MAX_DEPTH, NameIndex

AUDIO_FOLDERS = ("wav", "wavs", "audio", "clips", "flac", "raw")
NOTICES = ("copying", "license", "licence")


@dataclass(frozen=True)
class CorpusFiles:
    root: Path
    files: tuple[Path, ...]
    recordings: dict[str, Path]  # sorted by name
    names: NameIndex

    def ending(self, *suffixes: str) -> list[Path]:
        return [file for file in self.files if file.suffix.lower() in suffixes]

    def folders_of(self, file: Path) -> tuple[str, ...]:
        return tuple(part.lower() for part in file.parts[len(self.root.parts) : -1])

    def owner_of(self, file: Path) -> str | None:
        """The recording that a transcript or a label is named after."""
        written = "/".join(file.parts[len(self.root.parts) :])
        bare = written.removesuffix(file.suffix)
        found = self.names.find(written) or self.names.find(bare)  # a.wav.txt
        return found or (self.names.find(bare.removesuffix(tag)) if (tag := tag_of(file)) else None)

    def questions(self) -> Path | None:
        # The HTS demo keeps its questions about whole utterances in a second file.
        files = [file for file in self.ending(".hed") if self.folders_of(file) in ((), ("questions",))]
        files = [file for file in files if "_utt_" not in file.name]
        files = [file for file in files if file.stem.lower() == "questions"] or files
        if len(files) > 1:
            log.warning(
                "%s has several question files and none is used; name one with --questions.", self.root
            )
        return files[0] if len(files) == 1 else None

    def notice(self) -> Path | None:
        return next((f for f in self.files if f.parent == self.root and f.stem.lower() in NOTICES), None)


def tag_of(file: Path) -> str:
    """What stands between a name and its extension, as in a.normalized.txt and a.en.srt."""
    tag = Path(file.stem).suffix
    return tag if tag[1:2].isalpha() else ""


def find_files(root: Path) -> CorpusFiles:
    if not root.is_dir():
        raise InputError(f"{root}: there is no such folder; give the folder that holds the recordings.")
    if (root / "data" / "raw").is_dir() and (root / "data" / "labels").is_dir():  # the top of an HTS demo
        root = root / "data"
    files = tuple(_walk(root, MAX_DEPTH))
    audio = _main_audio(root, [file for file in files if file.suffix.lower() in AUDIO_SUFFIXES])
    if not audio:
        raise InputError(f"{root}: it holds no recordings; spssx reads WAV, FLAC, MP3, M4A, Ogg and videos.")
    recordings = _named(_best_copies(audio))
    return CorpusFiles(root, files, recordings, NameIndex(recordings))


def files_around(recording: Path) -> CorpusFiles:
    """One recording as a corpus: with the files named after it, and its notice."""
    beside = _walk(recording.parent, 0)
    files = tuple(f for f in beside if f.name.startswith(f"{recording.stem}.") or f.stem.lower() in NOTICES)
    recordings = _named([recording])
    return CorpusFiles(recording.parent, files, recordings, NameIndex(recordings))


def _walk(folder: Path, depth: int) -> Iterator[Path]:
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        log.warning("%s cannot be read (%s); whatever it holds is left out.", folder, error.strerror)
        return
    for entry in entries:
        if entry.name.startswith((".", "__MACOSX", "~$")):
            continue
        if not os.path.isdir(entry):
            yield folder / entry.name
        elif depth and not (entry.is_symlink() and folder.resolve().is_relative_to(Path(entry).resolve())):
            yield from _walk(folder / entry.name, depth - 1)


def _main_audio(root: Path, audio: list[Path]) -> list[Path]:
    """A folder such as wav/ is the corpus; what lies around it is copies, prompts or a voice's output."""
    tops = [file.parts[len(root.parts)].lower() if file.parent != root else "" for file in audio]
    counts = Counter(tops)
    # A few uncut takes in raw/ must not hide the sentences that were cut from them.
    main = next((name for name in AUDIO_FOLDERS if 2 * counts[name] > max(counts.values(), default=0)), None)
    if main is None:
        return audio
    if others := [file for file, top in zip(audio, tops, strict=True) if top != main]:
        log.warning(
            "Only %s is read; %d recordings, such as %s, lie outside it.", root / main, len(others), others[0]
        )
    return [file for file, top in zip(audio, tops, strict=True) if top == main]


def _best_copies(audio: Iterable[Path]) -> list[Path]:
    best: dict[Path, Path] = {}
    for file in sorted(audio, key=lambda file: AUDIO_SUFFIXES.index(file.suffix.lower())):
        if (kept := best.setdefault(file.with_suffix(""), file)) is not file:
            log.warning("%s is not used, because %s has the same name.", file, kept.name)
    return list(best.values())


def _named(audio: list[Path]) -> dict[str, Path]:
    """Each file under its name, with as many of its folders as tell it from the others."""
    folders = dict.fromkeys(audio, 0)
    for _ in range(MAX_DEPTH + 1):
        by_name = defaultdict(list)
        for file, count in folders.items():
            name = "_".join([*file.parts[-1 - count : -1], file.stem])
            # A file's name need not be valid Unicode, but an utterance's is stored and shown.
            by_name[os.fsencode(name).decode(errors="replace")].append(file)
        clashes = [files for files in by_name.values() if len(files) > 1]
        if not clashes:
            return {name: by_name[name][0] for name in sorted(by_name)}
        for files in clashes:
            # A folder that all of them share tells nothing: of a.wav and sub/a.wav, the first stays "a".
            shared = len(Path(os.path.commonpath(files)).parts)
            deeper = [file for file in files if len(file.parts) - 1 - folders[file] > shared]
            folders |= {file: folders[file] + 1 for file in deeper or files}
    raise InputError(f"{clashes[0][0]} and {clashes[0][1]} would have the same name; rename one.")
