"""Where to cut recordings of one speaker, and what that leaves out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from spssx._arrays import Floats
from spssx._errors import InputError, log
from spssx._workers import Workers
from spssx.alignment._long._heard import FRAME_SECONDS, Heard, hear
from spssx.alignment._long._learning import find_paths
from spssx.alignment._long._models import first_models
from spssx.alignment._long._pieces import Piece, find_pieces, speech_outside
from spssx.alignment._long._script import Script, read_script
from spssx.alignment._long._search import Take
from spssx.audio._reading import cut_short, mono_blocks
from spssx.corpus._recording import MAX_LONG_MINUTES, open_recording
from spssx.corpus._utterance import Utterance
from spssx.voice._text._front_end import FrontEnd

MAX_TEXT_LENGTH = 2_000_000
_LEAST_CONTRAST = 1.35  # wrong text falls short by at least this many times what right text does
_LEAST_SHARE = 0.2  # less than this, of both the recording and the text, is chance
_LEAST_SECONDS = 1.0

# As JSON: "pieces" and "omissions" of [start, end, text], "seconds" and "warning"; or just a "fault".
Cuts = dict[str, Any]


def find_cuts(recordings: Sequence[Utterance], front_end: FrontEnd, workers: Workers) -> list[Cuts]:
    cuts: list[Cuts] = [{} for _ in recordings]
    phones: dict[str, int] = {}
    scripts: dict[str, Script] = {}  # by text: one book may serve many recordings
    rates = {}
    for index, recording in enumerate(recordings):
        try:
            with open_recording(recording) as sound:
                if (text := recording.written or "") not in scripts:
                    scripts[text] = _script(recording, front_end, phones)
                rates[index] = sound.rate
        except InputError as error:
            cuts[index]["fault"] = str(error)
    narrowest, takes = min(rates.values(), default=0), {}
    results = workers.map(
        lambda index: _heard(recordings[index], narrowest), rates, "Reading long recordings"
    )
    for index, (heard, notes) in zip(rates, results, strict=True):
        cuts[index] = notes
        if heard is not None:
            takes[index] = Take(heard, scripts[recordings[index].written or ""])
    if takes:
        first = first_models(list(phones), [take.heard for take in takes.values()], narrowest)
        paths, fit = find_paths(list(takes.values()), first, workers)
        log.debug("The long recordings have %s.", fit)
        told_apart = fit is not None and fit.wrong >= _LEAST_CONTRAST * fit.right
        found = {
            i: find_pieces(takes[i], path) if told_apart else [] for i, path in zip(takes, paths, strict=True)
        }
        _describe(recordings, takes, found, cuts)
    return cuts


def _script(recording: Utterance, front_end: FrontEnd, phones: dict[str, int]) -> Script:
    text, where = recording.written or "", f"The text of {recording.audio}"
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(
            f"{where} has {len(text):,} characters and the limit is {MAX_TEXT_LENGTH:,}; give less of it."
        )
    return read_script(text, front_end, phones, where)


def _heard(recording: Utterance, narrowest_rate: int) -> tuple[Heard | None, Cuts]:
    sizes = []

    def counted(block: Floats) -> Floats:
        sizes.append(len(block))
        return block

    try:
        with open_recording(recording) as sound:
            blocks = mono_blocks(sound, recording.audio, MAX_LONG_MINUTES)
            heard = hear(map(counted, blocks), sound.rate, narrowest_rate)
    except InputError as error:
        return None, {"fault": str(error)}
    if heard.loud().sum() * FRAME_SECONDS < _LEAST_SECONDS:
        return None, {"fault": f"{recording.audio}: it is silent, or nearly; record it again."}
    return heard, {
        "seconds": sum(sizes) / sound.rate,
        "warning": cut_short(sound, sum(sizes), recording.audio),
    }


def _describe(
    recordings: Sequence[Utterance], takes: dict[int, Take], found: dict[int, list[Piece]], cuts: list[Cuts]
) -> None:
    readers: dict[Script, list[tuple[int, Piece]]] = defaultdict(list)
    for index, pieces in found.items():
        take = takes[index]
        if _share_found(take, pieces) < _LEAST_SHARE:
            cuts[index]["fault"] = (
                f"{recordings[index].audio}: its text was not found in it; check the text and the language."
            )
            continue
        readers[take.script] += [(index, piece) for piece in pieces]
        cuts[index]["pieces"] = [
            [p.start, p.end, take.script.between(p.first_gap, p.last_gap)] for p in pieces
        ]
        cuts[index]["omissions"] = [[start, end, None] for start, end in speech_outside(take, pieces)]
    for script, read in readers.items():
        for index, second, text in _unread(script, read):
            cuts[index]["omissions"].append([second, second, text])


def _share_found(take: Take, pieces: list[Piece]) -> float:
    of_text = sum(piece.last_gap - piece.first_gap for piece in pieces) / len(take.script.gap_states)
    return max(of_text, sum(piece.end - piece.start for piece in pieces) / FRAME_SECONDS / len(take.heard))


def _unread(script: Script, read: list[tuple[int, Piece]]) -> Iterator[tuple[int, float, str]]:
    """Each passage that no piece holds, with the recording and the time at which it was due."""
    read = sorted(read, key=lambda pair: pair[1].first_gap)
    reached, due = 0, (read[0][0], read[0][1].start)
    for index, piece in read:
        if piece.first_gap > reached:
            yield *due, script.between(reached, piece.first_gap)
        if piece.last_gap > reached:
            reached, due = piece.last_gap, (index, piece.end)
    if reached < len(script.gap_states) - 1:
        yield *due, script.between(reached, -1)
