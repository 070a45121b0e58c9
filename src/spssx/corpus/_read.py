"""Reading a corpus."""

import os
from collections.abc import Sequence
from pathlib import Path

from spssx._errors import InputError
from spssx.context._label_file import read_label
from spssx.context._text_file import read_text
from spssx.corpus._names import read_names
from spssx.corpus._utterance import Corpus, Utterance


def read_corpus(
    path: str | os.PathLike[str],
    ids: str | os.PathLike[str] | Sequence[str] | None = None,
    limit: int | None = None,
    from_text: bool = False,
) -> Corpus:
    root = Path(path)
    if from_text or not (root / "wav").is_dir() or not (root / "labels").is_dir():
        raise InputError(f"{root}: a corpus needs the folders wav/ and labels/.")
    recordings = {file.stem: file for file in sorted((root / "wav").iterdir())}
    names = read_names(Path(ids)) if isinstance(ids, str | os.PathLike) else list(ids or recordings)
    utterances, reasons = [], {}
    for name in names[:limit]:
        try:
            if name not in recordings:
                raise InputError("it has no recording.")
            utterances.append(Utterance(name, recordings[name], read_label(root / "labels" / f"{name}.lab")))
        except InputError as error:
            reasons[name] = str(error)
    questions, notice = root / "questions.hed", root / "COPYING"
    return Corpus(
        root,
        tuple(utterances),
        questions=questions if questions.is_file() else None,
        notice=read_text(notice) if notice.is_file() else "",
    ).without(reasons)
