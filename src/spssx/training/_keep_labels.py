"""Keeps `align` from writing over the labels or transcripts that it reads."""

from pathlib import Path

from spssx._errors import InputError
from spssx.audio._reading import AUDIO_SUFFIXES
from spssx.corpus._text_sources import TEXT_FOLDERS


def require_no_corpus_labels(output: Path, corpus: Path) -> None:
    """A corpus keeps its .lab files in labels/, labels/full/, a folder of texts, or beside the recordings."""
    root, folder = (corpus.parent if corpus.is_file() else corpus).resolve(), output.resolve()
    if not (folder.is_dir() and folder.is_relative_to(root)):
        return
    suffixes = {file.suffix.lower() for file in folder.iterdir()}
    named_for_them = folder.name.lower() in ("labels", "full", *TEXT_FOLDERS)
    if ".lab" in suffixes and (named_for_them or suffixes.intersection(AUDIO_SUFFIXES)):
        raise InputError(f"{output} holds the corpus's own .lab files, which would be lost; write elsewhere.")
