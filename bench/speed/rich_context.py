"""Speaking with rich context models, against the length of the speech. $SPSSX_WORK saves the training."""

import os
from itertools import pairwise

import spssx
from bench.speed._timing import CORPUS, Row, best_seconds, corpus_names
from spssx.voice._model import Request

SENTENCES = 450


def measure() -> list[Row]:
    ids, work = CORPUS / "train.list", os.environ.get("SPSSX_WORK")
    voice = spssx.train(CORPUS, ids=ids, limit=SENTENCES, model="rich-context", work=work)
    labels = [CORPUS / "labels" / f"{name}.lab" for name in corpus_names("dev.list")[:10]]
    check_ascent(voice, [line.split()[-1] for line in labels[0].read_text().splitlines()])
    rows = []
    for gv in (False, True):
        speeches = [voice.speak_labels(label, gv=gv) for label in labels]
        length = sum(len(speech.samples) / speech.rate for speech in speeches)
        seconds = best_seconds(lambda gv=gv: [voice.speak_labels(label, gv=gv) for label in labels], 3)
        title = f"Speaking `rich-context`, {SENTENCES} sentences, global variance {'on' if gv else 'off'}"
        rows.append(Row(title, seconds, "real time", length, 20))
    return rows


def check_ascent(voice: spssx.Voice, lines: list[str]) -> None:
    parts = voice._parts
    contexts = parts.questions.ask(lines)
    for spread in (None, parts.global_variance["spectrum"]):
        request = Request(contexts, parts.state_durations(contexts), global_variance=spread)
        objectives = parts.models["spectrum"].selected(request)[1].tolist()
        if any(after < before - 1e-6 for before, after in pairwise(objectives)):
            raise SystemExit(f"the objective fell: {objectives}")
