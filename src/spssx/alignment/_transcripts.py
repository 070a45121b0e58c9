"""From a corpus's text to phones, and to labels once the pauses are known."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from spssx._arrays import Bools, Ints, offsets_of
from spssx._errors import InputError, log
from spssx._progress import track
from spssx.corpus._utterance import Corpus
from spssx.voice._label import Label
from spssx.voice._text._front_end import FrontEnd
from spssx.voice._text._transcript import Transcript

USUAL_LANGUAGE = "en-us"
# Anything shorter is a stop's closure or a glottal onset. Punctuation makes a pause likelier.
SHORTEST_PAUSE, SHORTEST_MARKED_PAUSE = 0.12, 0.06  # seconds
_FOREIGN_LETTER_SHARE = 0.005


@dataclass(frozen=True, eq=False)
class Reading:
    front_end: FrontEnd
    transcripts: dict[str, Transcript]  # by utterance


def front_end_for(
    corpus: Corpus,
    language: str | None,
    lexicon: str | os.PathLike[str] | None,
    rules: str | os.PathLike[str] | None = None,
) -> FrontEnd:
    return FrontEnd(language or _recorded_language(corpus) or _assumed_language(corpus), lexicon, rules)


def read_transcripts(corpus: Corpus, front_end: FrontEnd | None) -> tuple[Corpus, Reading | None]:
    """Leaves out text that cannot be read. A corpus with labels has no front end, and no reading."""
    if front_end is None:
        return corpus, None
    transcripts, reasons = {}, {}
    for utterance in track(corpus.utterances, "Reading transcripts", len(corpus.utterances)):
        try:
            transcripts[utterance.name] = front_end.transcribe(utterance.text or "", "its transcript")
        except InputError as error:
            reasons[utterance.name] = str(error)
    return corpus.without(reasons), Reading(front_end, transcripts)


def label_as_spoken(transcript: Transcript, gaps: Bools, frames: Ints, frame_seconds: float) -> Label:
    """`frames` are those of each phone of `with_optional_pauses`, whose pauses `gaps` marks."""
    shortest = np.where(transcript.default_pauses, SHORTEST_MARKED_PAUSE, SHORTEST_PAUSE)
    paused = frames[gaps] * frame_seconds >= shortest
    paused[[0, -1]] = frames[[0, -1]] > 0
    kept = ~gaps
    kept[gaps] = paused
    edges = np.append(0, offsets_of(frames)[1:][kept]) * frame_seconds  # a dropped gap joins the next phone
    return replace(transcript.label(paused), times=np.column_stack([edges[:-1], edges[1:]]))


def _recorded_language(corpus: Corpus) -> str | None:
    """The one that `spssx record` noted."""
    with suppress(OSError, ValueError):
        match json.loads((corpus.path / ".record.json").read_bytes()):
            case {"language": str(language)}:
                return language
    return None


def _assumed_language(corpus: Corpus) -> str:
    letters = [
        sign for utterance in corpus.utterances[:200] for sign in utterance.text or "" if sign.isalpha()
    ]
    if sum(not sign.isascii() for sign in letters) > _FOREIGN_LETTER_SHARE * len(letters):
        raise InputError(
            f"{corpus.path}: the transcripts do not look like English; name their language with --language, "
            "such as de or ru, or give 'letters' for one that espeak-ng lacks."
        )
    log.warning("No language was given, so the transcripts are read as %s.", USUAL_LANGUAGE)
    return USUAL_LANGUAGE
