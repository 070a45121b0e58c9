"""A corpus with its long recordings replaced by their sentences."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from spssx._errors import log
from spssx._output import file_in, require_writable
from spssx._workers import Workers
from spssx.alignment._stages import code_fingerprint
from spssx.audio._reading import mono_blocks
from spssx.corpus._cache import Cache, key_of
from spssx.corpus._recording import (
    MAX_LONG_MINUTES,
    MAX_SECONDS,
    PASSAGE_LENGTH,
    PASSAGE_SECONDS,
    content_digest,
    lasts_over,
    open_recording,
)
from spssx.corpus._scratch import scratch_folder
from spssx.corpus._utterance import Corpus, Omission, Origin, Utterance
from spssx.voice._text._front_end import FrontEnd
from spssx.voice._wav import write_wav


@contextmanager
def in_sentences(
    corpus: Corpus, front_end: FrontEnd | None, work: Path, workers: Workers
) -> Iterator[Corpus]:
    """The pieces' files last as long as the `with` block."""
    if front_end is None or not (long := _long_recordings(corpus)):
        yield corpus
        return
    require_writable(work, folder=True)
    with scratch_folder(work) as scratch:
        corpus = cut(corpus, long, front_end, scratch, Cache(work / "stages", scratch), workers)
        yield replace(corpus, utterances=corpus.utterances[: corpus.limit])


def cut(
    corpus: Corpus,
    long: Sequence[Utterance],
    front_end: FrontEnd,
    folder: Path,
    cache: Cache | None,
    workers: Workers,
) -> Corpus:
    """Writes the pieces of the `long` recordings into `folder`, and warns of all that they leave out."""
    contents = [(_digest(each), each.written) for each in long]
    key = key_of("cuts", code_fingerprint(), front_end.to_json(), contents)
    if cache and (kept := cache.get(key)):
        found = json.loads(kept)
    else:
        from spssx.alignment._long._cutting import find_cuts

        found = find_cuts(long, front_end, workers)
        if cache and not any("fault" in cuts for cuts in found):  # a fault names a path, which may change
            cache.put(key, json.dumps(found).encode())
    pieces, faults, omissions = {}, {}, []
    taken = {utterance.name for utterance in corpus.utterances}
    for recording, cuts in zip(long, found, strict=True):
        if cuts.get("warning"):
            log.warning("%s", cuts["warning"])
        if "fault" in cuts:
            faults[recording.name] = cuts["fault"]
            continue
        pieces[recording.name] = list(_pieces(recording, cuts["pieces"], cuts["seconds"], folder, taken))
        _write(recording, pieces[recording.name])
        log.info("%s is cut into %d pieces.", recording.audio, len(cuts["pieces"]))
        for start, end, text in sorted(cuts["omissions"], key=lambda omission: omission[0]):
            omissions.append(omission := Omission(recording.name, round(start, 2), round(end, 2), text))
            log.warning("%s", omission.brief(), extra={"skip": True})
    corpus = corpus.without(faults)
    utterances = (piece for each in corpus.utterances for piece in pieces.get(each.name, [each]))
    return replace(corpus, utterances=tuple(utterances), omissions=tuple(omissions))


def _long_recordings(corpus: Corpus) -> list[Utterance]:
    """Beside one that must be cut, all passages are. A corpus of sentences is not even opened here."""

    def lasts(seconds: float, utterance: Utterance) -> bool:
        return lasts_over(seconds, utterance.audio, utterance.raw_rate)

    passages = [
        each
        for each in corpus.utterances
        if each.label is None
        and (each.running or len(each.text or "") > PASSAGE_LENGTH)
        and (lasts(PASSAGE_SECONDS, each) or (each.running and len(each.text or "") > 5 * PASSAGE_LENGTH))
    ]
    return passages if any(each.running or lasts(MAX_SECONDS, each) for each in passages) else []


def _digest(recording: Utterance) -> str:
    with suppress(OSError):  # it is named when it is read
        return content_digest(recording)
    return ""


def _pieces(
    recording: Utterance, cuts: list[tuple[float, float, str]], seconds: float, folder: Path, taken: set[str]
) -> Iterator[Utterance]:
    for number, (start, end, text) in enumerate(cuts, 1):
        name = f"{recording.name}_{number:04}"
        while name in taken:
            name += "_"
        taken.add(name)
        origin = Origin(recording.name, recording.audio, round(start, 3), round(min(end, seconds), 3))
        yield Utterance(name, file_in(folder, name, ".wav"), text=text, origin=origin)


def _write(recording: Utterance, pieces: list[Utterance]) -> None:
    with open_recording(recording) as sound:
        blocks = mono_blocks(sound, recording.audio, MAX_LONG_MINUTES)
        held, reached = np.zeros(0), 0  # `held` ends at sample `reached`
        for piece in pieces:
            assert piece.origin is not None
            first, end = round(piece.origin.start * sound.rate), round(piece.origin.end * sound.rate)
            while reached < end and (block := next(blocks, None)) is not None:
                held = np.concatenate([held[max(first - reached + len(held), 0) :], block])
                reached += len(block)
            samples = held[first - reached + len(held) : end - reached + len(held)]
            write_wav(piece.audio, samples / np.abs(samples).max(initial=1), sound.rate)  # codecs overshoot
