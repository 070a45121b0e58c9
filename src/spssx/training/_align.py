"""The public entry to forced alignment."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from spssx._arrays import Ints, offsets_of
from spssx._errors import log
from spssx._output import file_in, require_writable, write_text
from spssx._progress import showing_progress
from spssx.alignment._alignment import labels_of
from spssx.corpus._textgrid import format_textgrid
from spssx.training._config import ConfigSource, resolve_config
from spssx.training._keep_labels import require_no_corpus_labels
from spssx.training._prepare import PathLike, Source
from spssx.training._train import prepare_on
from spssx.voice._label import Label
from spssx.voice._label_file import format_label

if TYPE_CHECKING:
    from distributed import Client


def align(
    corpus: PathLike,
    output: PathLike,
    *,
    ids: PathLike | Sequence[str] | None = None,
    limit: int | None = None,
    language: str | None = None,
    lexicon: PathLike | None = None,
    rules: PathLike | None = None,
    from_text: bool = False,
    questions: PathLike | None = None,
    config: ConfigSource = None,
    work: PathLike | None = None,
    jobs: int | None = None,
    scheduler: "str | Client | None" = None,
    progress: bool = False,
) -> list[str]:
    """Writes ID.lab and ID.TextGrid into the folder `output`, and returns the names that were aligned.

    The sentences of a long recording have its times, and it gets one TextGrid of them all too.
    The other arguments are those of `train`.
    """
    # The HSMM's boundaries are the result here, and not a network's start, so it is trained in full.
    folder, resolved = Path(output), replace(resolve_config(None, config), with_phonemes=None)
    require_writable(folder, folder=True)
    require_no_corpus_labels(folder, Path(corpus))
    source = Source(corpus, ids, limit, language, lexicon, from_text, questions, rules=rules)
    with showing_progress(progress), prepare_on(source, resolved, work, jobs, scheduler) as prepared:
        analysed, data = prepared.analysed, prepared.data
    names = [utterance.name for utterance in analysed.corpus.utterances]
    paths = np.split(data.durations, data.phone_offsets[1:-1])
    wholes = defaultdict(list)
    for index, (name, label, durations) in enumerate(zip(names, labels_of(analysed), paths, strict=True)):
        timed = analysed.in_recording_time(index, _timed(label, durations, data.spec.frame_seconds))
        if origin := analysed.corpus.utterances[index].origin:
            assert timed.times is not None
            timed = replace(timed, times=np.minimum(timed.times + origin.start, origin.end))
            wholes[origin.name].append(timed)
        write_text(file_in(folder, name, ".lab"), format_label(timed))
        write_text(file_in(folder, name, ".TextGrid"), format_textgrid(timed))
    for name, pieces in wholes.items():
        write_text(file_in(folder, name, ".TextGrid"), format_textgrid(_joined(pieces)))
    log.info("Aligned %d utterances; %d left out.", len(names), len(analysed.corpus.skipped))
    return names


def _joined(labels: list[Label]) -> Label:
    words = (
        word._replace(first_phone=word.first_phone + first, end_phone=word.end_phone + first)
        for label, first in zip(labels, offsets_of([len(label) for label in labels]).tolist(), strict=False)
        for word in label.words
    )
    times = np.concatenate([label.times for label in labels if label.times is not None])
    return Label(tuple(context for label in labels for context in label.contexts), times, words=tuple(words))


def _timed(label: Label, durations: Ints, frame_seconds: float) -> Label:
    edges = offsets_of(durations.sum(axis=1)) * frame_seconds
    return replace(label, times=np.stack([edges[:-1], edges[1:]], axis=1), state_times=None)
