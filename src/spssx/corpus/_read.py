"""Pairing each recording with its label or its transcript."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from spssx._errors import InputError, log
from spssx._progress import track
from spssx._text_file import read_text
from spssx.audio._reading import AUDIO_SUFFIXES
from spssx.corpus._files import CorpusFiles, files_around, find_files
from spssx.corpus._label_sources import LabelSources, find_labels
from spssx.corpus._names import read_names
from spssx.corpus._raw_rate import raw_rate
from spssx.corpus._recording import reason_of
from spssx.corpus._table import Transcripts
from spssx.corpus._text_sources import TABLE_SUFFIXES, find_transcripts
from spssx.corpus._utterance import Corpus, Utterance

Ids = str | os.PathLike[str] | Sequence[str] | None


def read_corpus(
    path: str | os.PathLike[str],
    ids: Ids = None,
    limit: int | None = None,
    from_text: bool = False,
    language: str | None = None,
) -> Corpus:
    """Either every utterance has a label, and its text if there is any; or every one has text alone.

    `path` is a folder, or a table of transcripts or a recording in one. `language` tells the code page.
    """
    if limit is not None and limit < 1:
        raise InputError(f"limit is {limit}; give 1 or more.")
    files, table = _locate(Path(path))
    from_text |= Path(path).is_file()
    labels = {} if from_text else find_labels(files)
    transcripts = _transcripts(files, table, language, needed=not labels)
    names = _chosen(files, ids, labels or transcripts.texts, limit)
    raw = {name for name in names if files.recordings.get(name, Path()).suffix.lower() == ".raw"}
    rate = raw_rate(files) if raw else None
    utterances, reasons = [], {}
    for name in track(names, "Reading labels" * bool(labels), len(names), announced=False):
        try:
            utterances.append(_utterance(name, files, labels, transcripts, rate if name in raw else None))
        except (InputError, OSError) as error:
            reasons[name] = reason_of(error)
    questions = files.questions() if labels else None
    return Corpus(files.root, tuple(utterances), (), questions, _notice(files), limit).without(reasons)


def _locate(path: Path) -> tuple[CorpusFiles, Path | None]:
    if not path.is_file():
        return find_files(path), None
    if path.suffix.lower() in AUDIO_SUFFIXES:
        return files_around(path), None
    if path.suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"{path}: it is a file; give the folder that holds the recordings.")
    return find_files(path.parent.parent if path.parent.name == "etc" else path.parent), path


def _transcripts(files: CorpusFiles, table: Path | None, language: str | None, needed: bool) -> Transcripts:
    if not needed:
        with suppress(InputError):
            return find_transcripts(files, None, language)
        return Transcripts("")
    transcripts = find_transcripts(files, table, language)
    for warning in transcripts.warnings:
        log.warning("%s", warning)
    return transcripts


def _chosen(files: CorpusFiles, ids: Ids, described: Iterable[str], limit: int | None) -> list[str]:
    if isinstance(ids, str | os.PathLike):
        return read_names(Path(ids), files.names)[:limit]
    if ids is not None:
        return list(dict.fromkeys(files.names.find(name) or name for name in ids))[:limit]
    spare = files.names.other_microphones.difference(described)
    if spare:
        log.info("%d recordings by another microphone, such as %s, are not used.", len(spare), min(spare))
    recorded = [name for name in files.recordings if name not in spare]
    return [*recorded, *sorted(set(described) - files.names.names)][:limit]


def _utterance(
    name: str, files: CorpusFiles, labels: LabelSources, transcripts: Transcripts, rate: int | None
) -> Utterance:
    if name not in files.recordings:
        raise InputError(f"it has no recording in {files.root}.")
    text = None if name in transcripts.faults else transcripts.texts.get(name)
    if labels and name not in labels:
        raise InputError(f"it has no label in {files.root}.")
    if not labels and text is None:
        raise InputError(transcripts.faults.get(name, f"it has no transcript in {transcripts.source}."))
    label, written = labels[name]() if labels else None, transcripts.written.get(name)
    return Utterance(name, files.recordings[name], label, text, rate, written, name in transcripts.running)


def _notice(files: CorpusFiles) -> str:
    try:
        return read_text(path) if (path := files.notice()) else ""
    except (InputError, OSError) as error:
        log.warning("The corpus's notice is not carried on: %s", reason_of(error))
        return ""
