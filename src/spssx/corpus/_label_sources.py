"""Finding a corpus's HTS labels among its files."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from spssx._errors import InputError
from spssx._text_file import read_text
from spssx.corpus._files import CorpusFiles
from spssx.corpus._master_labels import read_master_labels
from spssx.voice._label import Label
from spssx.voice._label_file import read_label

LabelSources = dict[str, Callable[[], Label]]

_LABEL_LINE = re.compile(r"^\s*([\d.]+\s+[\d.]+\s+\S+|\S+-\S+\+\S+)\s*$", re.MULTILINE)


def find_labels(files: CorpusFiles) -> LabelSources:
    """A reader for each name that has a label; nothing is parsed until it is wanted. Empty if none has."""
    labs = files.ending(".lab")
    for folder in (("labels", "full"), ("labels",)):
        if found := [file for file in labs if files.folders_of(file) == folder]:
            return _readers(files, found)
    masters = [file for file in files.ending(".mlf") if files.folders_of(file) in ((), ("labels",))]
    if masters:
        return _master_readers(files, min(masters, key=lambda file: "full" not in file.stem))
    folders = {audio.parent for audio in files.recordings.values()}
    beside = [file for file in labs if file.parent in folders]
    return _readers(files, beside) if any(map(_holds_phones, beside[:3])) else {}


def _readers(files: CorpusFiles, labs: list[Path]) -> LabelSources:
    # A file spelt exactly as its recording comes last, and so wins over any other spelling.
    labs = sorted(labs, key=lambda file: file.stem in files.recordings)
    return {files.owner_of(file) or file.stem: partial(read_label, file) for file in labs}


def _master_readers(files: CorpusFiles, master: Path) -> LabelSources:
    errors: dict[str, str] = {}
    labels = read_master_labels(master, errors)

    def read(name: str) -> Label:
        if name in errors:
            raise InputError(errors[name])
        return labels[name]

    return {files.names.find(name) or name: partial(read, name) for name in [*labels, *errors]}


def _holds_phones(file: Path) -> bool:
    """A .lab beside a recording is usually its transcript."""
    try:
        return len(_LABEL_LINE.findall(read_text(file))) >= 3
    except (InputError, OSError):
        return False
