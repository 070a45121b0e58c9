"""Scoring the voices of a comparison on the very same sentences."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from spssx._errors import InputError
from spssx._workers import Workers
from spssx.corpus._utterance import Corpus
from spssx.evaluation._compared_voices import ComparedVoice
from spssx.evaluation._examples import Examples
from spssx.evaluation._measures import Scores
from spssx.evaluation._report import described
from spssx.evaluation._scoring_set import scoring_set, seen_warning
from spssx.voice._label import Label


class ComparisonScorer:
    """The first voice settles the test labels' pauses and times, where the corpus does not give them."""

    def __init__(self, corpus: Corpus, gv: bool, work: Path, workers: Workers, with_examples: bool) -> None:
        self.corpus = corpus
        self.voices: list[dict[str, Any]] = []
        self.warnings: list[str] = []
        self.examples: Examples | None = None
        self._gv, self._work, self._workers, self._with_examples = gv, work, workers, with_examples
        self._labels: dict[str, Label] | None = None
        self._baselines: dict[int, Scores] = {}

    def score(self, compared: ComparedVoice, heard: bool) -> None:
        with scoring_set(compared.parts, self.corpus, self._work, self._workers, self._labels) as test:
            if self._labels is None:
                kept = {each.name: test.label(i) for i, each in enumerate(test.analysed.corpus.utterances)}
                utterances = tuple(each for each in self.corpus.utterances if each.name in kept)
                self.corpus, self._labels = replace(test.analysed.corpus, utterances=utterances), kept
                self.warnings = seen_warning(compared.parts, self.corpus)
                self.examples = Examples(test) if self._with_examples else None
            elif len(test.analysed.corpus.utterances) < len(self._labels):
                lost = test.analysed.corpus.skipped[-1].name
                raise InputError(
                    f"{compared.name} cannot be scored on {lost}; take that out of the test list."
                )
            scores = test.scores(self._gv, self._workers)
            if self.examples is not None and heard:
                self.examples.add(f"{compared.name}, {compared.size} sentences", test)
        voice = described(compared.name, compared.parts) | compared.seconds
        baseline = self._baselines.setdefault(compared.size, scores)
        self.voices.append(
            voice | scores.to_json() | ({} if baseline is scores else {"difference": scores.minus(baseline)})
        )
